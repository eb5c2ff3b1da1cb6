"""Electrodes on a head."""
