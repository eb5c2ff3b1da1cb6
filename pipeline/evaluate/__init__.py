"""Honest figures: folds, comparison, statistics and confound checks."""
