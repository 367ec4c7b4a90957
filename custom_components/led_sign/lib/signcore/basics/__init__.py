"""Colours, geometry, errors, text, times and values: what every other part builds on."""
