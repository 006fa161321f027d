"""The row search: a walk on the rows, and its kernels."""
