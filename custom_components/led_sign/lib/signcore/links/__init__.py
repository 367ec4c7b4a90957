"""Ways to reach a card. A link moves bytes and knows nothing of what they mean."""
