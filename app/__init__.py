"""The program: entry point, command line, window, shared state and background jobs."""
