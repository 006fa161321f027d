"""Writes Stim circuits, and reads from Stim what their faults do."""
