"""Theorems from below, and what a stored result has shown."""
