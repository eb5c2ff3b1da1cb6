"""Writing a run while it is being recorded."""
