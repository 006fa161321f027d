"""The search for a lightest set of faults that flips an observable and no detector."""
