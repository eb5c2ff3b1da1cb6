"""Small pieces of sentences."""

from collections.abc import Sequence


def counted(count: int, noun: str) -> str:
    """`1 trial`, `3 trials`."""
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def all_of(names: Sequence[str]) -> str:
    """`C3`, `C3 and C4`, `C3, Cz and C4`."""
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else names[0]


def listed(names: Sequence[str], most: int) -> str:
    """`C3, C4`, or `C3, C4 and 6 more` if there are over `most`."""
    shown = ", ".join(names[:most])
    return f"{shown} and {len(names) - most} more" if len(names) > most else shown
