"""A model's score on a test run, kept in a file beside that run."""

import json
from dataclasses import asdict, dataclass, fields
from datetime import datetime
from pathlib import Path
from typing import Any

from ..base.errors import InputError
from ..base.writing import replacing
from ..files.text import read_text
from ..live.cued_test import RunScore
from ..model.held_out import HeldOut
from ..model.trained import Model

FORMAT, VERSION = "eegsieve-test", 1
ENDING = ".test.json"


@dataclass(frozen=True)
class ModelTest:
    run: str  # the name of its header
    when: str  # ISO date and time
    model: str  # its identity
    method: str
    figures: dict[str, Any]
    sentence: str
    mood: str

    @property
    def day(self) -> str:
        return self.when[:10]

    @property
    def held_out(self) -> HeldOut:
        figures, interval = self.figures, self.figures.get("interval")
        return HeldOut(
            share=figures.get("accuracy", figures.get("hit_rate")),
            interval=interval and (interval[0], interval[1]),
            false_per_minute=figures.get("false_per_minute"),
        )


def save_test(header: Path, model: Model, score: RunScore) -> ModelTest:
    when = datetime.now().astimezone().isoformat(timespec="seconds")
    test = ModelTest(header.name, when, model.identity, model.method, score.figures, score.sentence, score.mood)
    with replacing(header.with_name(header.stem + ENDING)) as draft:
        content = {"format": FORMAT, "version": VERSION, **asdict(test)}
        draft.write_text(json.dumps(content, indent=1, ensure_ascii=False), encoding="utf-8")
    return test


def read_test(path: Path) -> ModelTest:
    try:
        content = json.loads(read_text(path))
        if content["version"] <= VERSION:
            test = ModelTest(**{each.name: content[each.name] for each in fields(ModelTest)})
            datetime.fromisoformat(test.when)
            if not 0 <= (test.held_out.share or 0) <= 1:
                raise ValueError("not a share")
            return test
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise InputError(f"{path.name} is damaged, so that test is not shown. Restore it from a copy.") from error
    raise InputError(f"{path.name} was written by a newer EEG Sieve. Update to read it.")
