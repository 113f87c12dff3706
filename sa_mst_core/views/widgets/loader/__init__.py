"""The widget that reads a reader's own file."""
