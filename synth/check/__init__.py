"""The judge. It lists faults by its own code, and imports no search, encoding or construction."""
