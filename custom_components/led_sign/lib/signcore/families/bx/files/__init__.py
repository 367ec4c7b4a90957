"""The files in a BX card's flash."""
