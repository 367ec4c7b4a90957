"""What a card family provides, in terms that are the same for every family."""
