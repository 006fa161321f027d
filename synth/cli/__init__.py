"""Argument handling and display."""
