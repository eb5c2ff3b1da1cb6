"""What the operator and the participant use while a source is running."""
