"""A run or a task as plain data, with no mathematics left for a painter."""
