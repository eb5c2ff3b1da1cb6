"""Choices on EEG: scoring turns, a conversation as it is recorded, its log, and replaying it."""
