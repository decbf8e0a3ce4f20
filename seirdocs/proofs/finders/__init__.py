"""Searches for certificates. Nothing here needs to be right: the checker has the last word."""
