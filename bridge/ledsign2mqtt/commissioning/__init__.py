"""The commands that find, set up and look after a card."""
