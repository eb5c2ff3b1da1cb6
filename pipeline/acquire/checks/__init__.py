"""Looking at the signal before and during a run."""
