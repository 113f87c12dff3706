"""Graphs whose edges the reader flips."""
