"""Writing recordings, trials and features for other programs."""
