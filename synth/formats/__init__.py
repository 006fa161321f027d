"""Codes and sequences in; results, tables, circuits and pictures out."""
