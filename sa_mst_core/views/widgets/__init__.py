"""The widgets, each in a folder with its script and its style."""
