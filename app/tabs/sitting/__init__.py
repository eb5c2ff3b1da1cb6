"""What Record and Live share: one headset, its signal, and a run under way."""
