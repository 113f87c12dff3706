"""Stage 3: find the table within a sheet, and read it as edges, a matrix, points or neighbours."""
