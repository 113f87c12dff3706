"""The paper's results: its bounds, its lemmas held against a run, and the exact law."""
