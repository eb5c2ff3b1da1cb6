"""How yes/no questions would go, from held-out scores of imagining and of resting."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..eeg.choices import NOTHING
from .evidence import IMAGERY_RESPONSE, USUAL_SURE, Evidence
from .pace import Pace
from .tally import ChoiceTally, Pick

PROMPT_SECONDS, REST_SECONDS = 2.0, 2.0  # around each turn of a yes/no question
_QUESTIONS = 40  # of each kind
_FEWEST = 6  # scores of each kind in a run


@dataclass(frozen=True)
class RunScores:
    """Each in the order of its trials."""

    acting: Sequence[float] | np.ndarray
    resting: Sequence[float] | np.ndarray


def forecast(runs: Sequence[RunScores], turn_seconds: float, knows_rest: bool) -> dict[str, Any] | None:
    """What a model's score keeps under `questions`; None if there are too few trials.

    A question takes a run's scores in their order, from anywhere in it and round again, so that drift counts.
    """
    runs = [run for run in runs if min(len(run.acting), len(run.resting)) >= _FEWEST]
    if not runs:
        return None
    rng, picks = np.random.default_rng(0), []
    for number in range(2 * _QUESTIONS):
        run = runs[number // 2 % len(runs)]
        others = [each for each in runs if each is not run] or runs
        rest = _mean_rest(others) if knows_rest else None
        picks.append(_asked(run, "yes" if number % 2 else NOTHING, rest, turn_seconds, rng))
    return ChoiceTally.of(picks).as_json() | {"rest_score": _mean_rest(runs) if knows_rest else None}


def _mean_rest(runs: Sequence[RunScores]) -> float:
    return float(np.mean([np.mean(run.resting) for run in runs]))


def _asked(run: RunScores, wanted: str, rest: float | None, turn_seconds: float, rng: np.random.Generator) -> Pick:
    pace, place = Pace(turn_seconds), rng.random()
    evidence, order = Evidence(("yes", "no"), USUAL_SURE, IMAGERY_RESPONSE, rest=rest), pace.order(("yes", "no"), rng)
    pools = [list(np.roll(scores, -int(place * len(scores)))) for scores in (run.resting, run.acting)]
    while evidence.picked is None and evidence.turns < pace.most_turns(2):
        pool = pools[wanted in (lit := order.next())]
        pool.append(pool.pop(0))
        evidence.add(lit, float(pool[-1]))
    return Pick(
        wanted, evidence.picked, evidence.turns, evidence.turns * (PROMPT_SECONDS + turn_seconds + REST_SECONDS)
    )
