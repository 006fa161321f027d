"""The search for a round that is repeated, and judged by its circuit distance."""
