"""Turns the state of any entity into content for a sign."""
