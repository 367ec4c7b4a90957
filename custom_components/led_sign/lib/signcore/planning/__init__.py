"""What a sign should show, as pure functions of wanted state and time."""
