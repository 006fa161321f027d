"""A problem as constraints on unknown rows, for the SAT solvers and the bounds."""
