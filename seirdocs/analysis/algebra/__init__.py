"""Exact algebra on SymPy expressions, done by FLINT."""
