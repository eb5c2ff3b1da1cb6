"""Where samples come from: boards, streams, the simulated person and replayed files."""
