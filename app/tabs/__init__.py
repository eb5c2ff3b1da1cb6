"""One module or package a tab. Each wires widgets to the pipeline and computes nothing."""
