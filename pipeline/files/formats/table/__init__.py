"""Tables of samples in text, from a device or a spreadsheet."""
