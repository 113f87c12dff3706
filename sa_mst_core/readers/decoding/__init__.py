"""Stage 1: turn bytes into clean text, and delimited text into rows of cells."""
