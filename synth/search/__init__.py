"""The searches, what they share, and the coordinator that runs them."""
