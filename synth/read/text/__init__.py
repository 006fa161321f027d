"""Codes as text. The rows are found first, and their entries are read after."""
