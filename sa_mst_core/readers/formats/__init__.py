"""Stage 2: recognise the file format, and parse it into a graph or into a table."""
