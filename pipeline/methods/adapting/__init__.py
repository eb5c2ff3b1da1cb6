"""Following another day's signal without its labels. docs/live.md gives the reasons."""
