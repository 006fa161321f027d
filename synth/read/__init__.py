"""Users' files and flags, turned into the model's values."""
