"""Printed claim and derived results to a verdict with evidence. One kind of claim a file."""
