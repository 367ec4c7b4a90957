"""A virtual Onbon BX card."""
