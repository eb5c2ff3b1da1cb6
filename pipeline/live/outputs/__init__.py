"""Where decisions go besides the screen: keys and LSL."""
