"""Paulis, matrices and codes in the forms that users and other libraries give them."""
