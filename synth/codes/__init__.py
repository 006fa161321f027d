"""Stabilizer codes: the type, its parameters and the catalog."""
