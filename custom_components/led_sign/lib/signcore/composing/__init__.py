"""Fits content to one card and one rectangle."""
