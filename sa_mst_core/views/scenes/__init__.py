"""Scenes: runs and tasks as plain data, which the browser and matplotlib only have to draw."""
