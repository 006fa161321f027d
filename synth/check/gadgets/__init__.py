"""The ways to measure rows, each as the list of faults that the checker judges."""
