"""Reads OpenQASM 2 and 3 into Stim's text. docs/qasm.md says what it takes."""
