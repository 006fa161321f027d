"""Circuits in layers, their noise, and what Stim says of their faults."""
