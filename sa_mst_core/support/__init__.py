"""What every layer may use: the error for bad input, progress, and the table of moved modules."""
