"""The machinery under continuation: curves of equilibria, and what happens along them."""
