"""Onbon BX-5K, 5MK and 6K."""
