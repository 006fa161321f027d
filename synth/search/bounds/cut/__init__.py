"""The cut bound, and the exact search that starts from it. docs/cut.md has the argument."""
