"""The non-negative solutions of a system of equations, with a proof that none is missing."""
