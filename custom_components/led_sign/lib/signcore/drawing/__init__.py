"""Text layout and pixels. All but `typeset` need Pillow and read fonts from disk: run them in a thread."""
