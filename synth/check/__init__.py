"""The checker. It lists faults itself, and imports no search, encoding or construction."""
