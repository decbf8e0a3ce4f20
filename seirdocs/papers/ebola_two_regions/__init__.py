"""Rohmah and Rahmalia on Ebola in two regions."""
