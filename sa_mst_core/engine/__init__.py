"""The compiled loop that `annealing.anneal` runs."""
