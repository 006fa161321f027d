"""Lower bounds on the two-qubit gates of a quiet branch. docs/gates.md has the arguments."""
