"""A virtual Jinhan ZkLED card. It follows the manual, and is strict where the manual is silent."""
