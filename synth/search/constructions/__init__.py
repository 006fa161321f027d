"""Sequences that follow from a theorem, with no search."""
