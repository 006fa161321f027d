"""Judges a decision tree of rows."""
