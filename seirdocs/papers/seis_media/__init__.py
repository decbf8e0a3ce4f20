"""Hendarti's thesis on an SEIS epidemic with media coverage."""
