"""The one form of a procedure that passed, and how each kind is brought into it."""
