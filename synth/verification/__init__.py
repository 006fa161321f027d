"""Checks again what was claimed: a stored result, its proof, or the checker's own verdict."""
