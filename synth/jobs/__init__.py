"""Job files, run here or on a cluster."""
