"""The signal over time."""
