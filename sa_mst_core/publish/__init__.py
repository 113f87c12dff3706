"""The notebooks as slides, and as a site that needs no Python."""
