"""The row search: simulated annealing on the rows, and its kernels."""
