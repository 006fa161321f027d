"""The search over gates. It keeps its own list of faults, and the checker judges what it finds."""
