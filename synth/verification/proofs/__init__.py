"""Evidence for a lower bound that can be checked again: writing it, and verifying it."""
