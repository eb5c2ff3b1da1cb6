"""What Record and Live share: the source, its signal, and a run under way."""
