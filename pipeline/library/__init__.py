"""A folder of earlier participants, from whom `auto` borrows. docs/formats.md describes its format."""

from .borrowing import add, borrow
from .entries import Entry, entries, listing, remove

__all__ = ["Entry", "add", "borrow", "entries", "listing", "remove"]
