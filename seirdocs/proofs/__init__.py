"""Proofs of, and counterexamples to, statements about all admissible parameter values."""
