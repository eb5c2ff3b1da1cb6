"""What a board is told: BrainFlow's input parameters, and the commands that configure it."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ...base.brainflow_loader import brainflow
from ...base.errors import InputError
from ...base.narrow_paths import narrow_path
from .boards import Board, board_named


class BoardSettings:
    """The user's settings, checked, over the board's defaults."""

    def __init__(self, board: Board, given: Mapping[str, Any]) -> None:
        self._board = board
        if unknown := [key for key in given if key not in self._known()]:
            raise InputError(f"{board.title} has no setting {unknown[0]}. It takes {', '.join(self._known())}.")
        typed = {key: text for key, value in given.items() if (text := str(value).strip())}
        self.values = {field.key: field.default for field in board.more if field.default} | typed
        self._check()
        # A playback or a relay has the rows of the board that it came from.
        self.layout = board_named(self.values.get("master_board") or board.key)

    @property
    def commands(self) -> list[str]:
        return [command.strip() for command in self.values.get("config", "").split(";") if command.strip()]

    @property
    def sfreq(self) -> float | None:
        """The rate that the user states, for a board whose driver does not follow its commands."""
        return float(self.values["sfreq"]) if "sfreq" in self.values else None

    def parameters(self) -> Any:
        parameters = brainflow().BrainFlowInputParams()
        for key, blank in vars(parameters).items():
            if key == "master_board" and key in self.values:
                parameters.master_board = self.layout.number
            elif key.startswith("file") and key in self.values:
                setattr(parameters, key, str(narrow_path(self.values[key]) or self.values[key]))
            elif key in self.values:
                setattr(parameters, key, type(blank)(self.values[key]))
        return parameters

    def _known(self) -> list[str]:
        own = [field.key for field in (*self._board.fields, *self._board.more)]
        return list(dict.fromkeys([*own, *vars(brainflow().BrainFlowInputParams())]))

    def _check(self) -> None:
        title = self._board.title
        for field in self._board.fields:
            if field.required and field.key not in self.values:
                raise InputError(f"{title} needs its {field.title.lower()} ({field.key}). Give it and try again.")
        for key, text in self.values.items():
            if key.startswith("ip_port") and not _is_whole(text, 1, 65535):
                raise InputError(f"The port {text} is not a number from 1 to 65535. Give one that is.")
            if key in ("timeout", "ip_protocol") and not _is_whole(text, 0, 600):
                raise InputError(f"The {key} {text} is not a whole number from 0 to 600. Give one that is.")
            if key == "sfreq" and not 1 <= _number(text) <= 100_000:
                raise InputError(f"The rate {text} is not a number from 1 to 100000 Hz. Give one that is.")
            if key.startswith("file") and not Path(text).is_file():
                raise InputError(f"There is no file {text}. Check the name and the folder.")


def _is_whole(text: str, least: int, most: int) -> bool:
    return text.isdecimal() and least <= _number(text) <= most


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan
