"""Putra, Sukatik, Nita and Yunida on an SEIR model with three infectious classes."""
