"""The immutable values that every other folder takes and returns."""
