"""What the reader is asked to do: coding exercises, their marking, and tasks from a seed."""
