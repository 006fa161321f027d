"""The frozen values that the rest speaks in."""
