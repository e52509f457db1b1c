"""The `fin` model: air and metal of one fin pitch."""
