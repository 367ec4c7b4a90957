"""Jinhan ZkLED."""
