"""The tasks that keep a card in line with its wanted state."""
