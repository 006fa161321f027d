"""What finds or refutes a sequence, in short turns."""
