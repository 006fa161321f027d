"""Circuits for Stim, and what is done with them: a second judge, and simulation."""
