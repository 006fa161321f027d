"""Judges a procedure at gate level, with its own branches and corrections."""
