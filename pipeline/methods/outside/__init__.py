"""Methods that are not ours: finding their code, and running it so that a fault spoils only its own result."""
