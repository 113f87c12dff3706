"""The widget that asks and marks tasks."""
