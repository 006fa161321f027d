"""Theorems and searches that rule lengths out."""
