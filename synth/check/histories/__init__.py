"""Judges a whole history of rounds by its circuit distance."""
