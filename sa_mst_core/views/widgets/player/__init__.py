"""The player of runs, the explorers around it, and its exports."""
