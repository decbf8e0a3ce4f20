"""The search for the slips that would give wrong numbers."""
