"""The audit: which claims of a stored result may be repeated."""
