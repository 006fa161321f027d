"""Judges a verdict again with Stim's faults, and none of the checker's."""
