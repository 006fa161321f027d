"""Samples logical error rates, and decodes many shots at once."""
