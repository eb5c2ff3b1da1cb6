"""The names under which steps are kept in model files and workspaces."""

from collections.abc import Callable
from typing import TypeVar

Kind = TypeVar("Kind", bound=type)

STORED: dict[str, type] = {}  # whole once `building` is imported


def stored_as(name: str) -> Callable[[Kind], Kind]:
    """Let files hold this class. The name, the constructor's arguments and the attributes that end in `_` are then a
    stored format: renaming any of them needs a migration."""

    def register(kind: Kind) -> Kind:
        if STORED.setdefault(name, kind) is not kind:
            raise ValueError(f"{STORED[name].__name__} is already stored as {name}.")
        return kind

    return register
