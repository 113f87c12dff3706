"""The compiled loop under `annealing.anneal`."""
