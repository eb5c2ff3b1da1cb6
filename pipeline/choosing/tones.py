"""Tones that stand for a conversation's words, on a computer without a voice."""

from collections.abc import Sequence

# In Hz. Each is far from the next, and from the beeps that start and end a turn.
_PITCHES = (1568.0, 330.0, 1245.0, 392.0, 784.0, 262.0, 2093.0, 659.0, 1865.0, 294.0, 880.0, 587.0, 2349.0)
NO_ANSWER_TONES = (196.0, 196.0)
TROUBLE_TONES = (220.0, 175.0, 220.0, 175.0)


def tones_of(labels: Sequence[str], places: Sequence[int]) -> list[float]:
    """An option keeps its tone in whatever order the options stand. Of Yes and No, Yes is the high one."""
    ranked = sorted(labels, reverse=True)
    return [_PITCHES[ranked.index(labels[place]) % len(_PITCHES)] for place in places]
