"""Charts: each follows light and dark, and takes plain numbers."""
