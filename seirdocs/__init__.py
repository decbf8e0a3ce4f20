"""Derive an epidemic model's analysis and check what was printed about it."""
