"""The scripts that all widgets share, and the table that joins scripts and styles into bundles."""
