"""Many warnings as one line for each kind, so that the one that matters is seen."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from .errors import Notice
from .wording import listed

# The kinds that are common and seldom matter, each with what can be said of any file that has one.
_SMALL = {
    "gaps": "Samples are missing in places. Short losses are bridged or passed over, and no trial crosses a gap.",
    "spikes": "Some channels have spikes far larger than EEG. Look at the traces before training.",
    "bad_channel": "Some channels are flat, railed or marked as bad. They or the trials they spoil are left out.",
    "bad_marks": "Some spans or trials are marked as bad. They are left out (--bad-marks).",
    "repeats": "Rows that repeat earlier ones are left out.",
}
_OF_A_FILE = re.compile(r"([^:]*[^\s:]\.\w{1,8}|(?:Raw|Epochs)(?: \d+)?): (.*)", re.DOTALL)  # as readers write it
_MOST_FILES = 3


@dataclass(frozen=True)
class NoticeGroup:
    code: str
    message: str
    details: tuple[str, ...] = ()  # the warnings that it stands for, if there are several
    abridged: bool = False  # whether they say more than its message does


def grouped(notices: Iterable[Notice]) -> list[NoticeGroup]:
    """Each warning in exactly one group. The small kinds come last; the others keep their order."""
    groups: dict[tuple[str, str], list[Notice]] = {}
    for notice in dict.fromkeys(notices):
        text = "" if notice.code in _SMALL else _file_and_text(notice)[1]
        groups.setdefault((notice.code, text), []).append(notice)
    return sorted(map(_as_one, groups.values()), key=lambda group: group.code in _SMALL)


def _file_and_text(notice: Notice) -> tuple[str, str]:
    match = _OF_A_FILE.fullmatch(notice.message)
    return (match[1], match[2]) if match else ("", notice.message)


def _as_one(notices: Sequence[Notice]) -> NoticeGroup:
    code = notices[0].code
    if len(notices) == 1:
        return NoticeGroup(code, notices[0].message)
    parts = list(map(_file_and_text, notices))
    files = list(dict.fromkeys(file for file, _ in parts if file))
    texts = list(dict.fromkeys(text for file, text in parts if file))
    differ = len(files) > 1 and len(texts) > 1
    of_files = [f"{listed(files, _MOST_FILES)}:", *([_SMALL[code]] if differ else texts)] if files else []
    of_trials = [text for file, text in parts if not file]  # such as how many were left out
    details = tuple(notice.message for notice in notices)
    return NoticeGroup(code, " ".join([*of_files, *of_trials]), details, differ or len(files) > _MOST_FILES)
