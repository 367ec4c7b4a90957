"""Cards in software, which take the same bytes as real ones."""
