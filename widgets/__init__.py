"""Views that take plain values and emit signals."""
