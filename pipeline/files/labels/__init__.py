"""What a file's events mean, wherever they are kept."""
