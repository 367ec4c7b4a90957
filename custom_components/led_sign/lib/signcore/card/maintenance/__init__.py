"""Setting a card up and looking after it: all that writes its flash or can cut its connection."""
