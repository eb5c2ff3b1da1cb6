"""Getting EEG from a person: sources, the protocol, and checks of the signal."""
