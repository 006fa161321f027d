"""GF(2), Paulis, matrices, and what the compiled kernels share."""
