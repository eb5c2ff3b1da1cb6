"""One reader a format. Each gives the `Contents` of a file."""
