"""A choice is turns and evidence. Nothing here knows of EEG, a model or a screen."""
