"""Judges a fixed sequence, or one circuit, for which any decoder will do."""
