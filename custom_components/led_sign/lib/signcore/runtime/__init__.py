"""Keeps one card equal to its plan. docs/architecture.md says which part writes what."""
