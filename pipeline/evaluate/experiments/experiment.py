"""What the five experiments share."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

import numpy as np

from ...base.errors import Notice
from ...base.tables import Table
from ...eeg.trials import Trials
from ...methods.building import decoder_for
from ...methods.decoder import Decoder, features_of
from ...methods.plan import Plan
from ..comparison import checked_plan
from ..confounds import confounds
from ..folds import make_folds
from .findings import Chart, Finding, ScoreTable, latest

People = Mapping[str, Sequence[Finding]]  # what the experiment found for each participant
_MOST_WARNINGS = 4  # on a chart


@dataclass(frozen=True)
class Experiment:
    name: str
    authors: str
    question: str
    plan: Callable[[Trials, Plan], Plan]  # the user's plan, with the paper's choices where the user made none
    findings: Callable[[Trials, Plan], Iterator[Finding]]
    over_people: Callable[[People], Iterator[Finding]]
    slow: bool = False  # its table grows for minutes, and a row never changes once it is there

    def run(self, trials: Trials, plan: Plan) -> Iterator[Finding]:
        """Warnings, then tables and charts. One that comes again under the same title has grown."""
        plan = checked_plan(self.plan(trials, checked_plan(replace(plan, permutations=0))))
        folding = make_folds(trials, plan)
        notices: list[Notice] = []
        for found in chain(confounds(trials, folding), folding.notices, trials.notices, self.findings(trials, plan)):
            if isinstance(found, Notice):
                notices.append(found)
            yield _warned(found, notices, trials) if isinstance(found, Chart) else found


def _warned(chart: Chart, notices: Sequence[Notice], trials: Trials) -> Chart:
    """With each warning's first sentence. Those about the files come last, since they bear least on a score."""
    ordered = sorted(notices, key=lambda notice: notice in trials.notices)
    sentences = dict.fromkeys(notice.message.partition(". ")[0].removesuffix(".") + "." for notice in ordered)
    warnings = [sentence for sentence in sentences if sentence not in chart.caption]
    if len(warnings) > _MOST_WARNINGS:
        warnings[_MOST_WARNINGS:] = [f"And {len(warnings) - _MOST_WARNINGS} more."]
    return replace(chart, warnings=warnings)


@dataclass(frozen=True, eq=False)
class ExperimentRun:
    """What an experiment has found so far, and what it was given."""

    trials: Trials
    plan: Plan
    findings: tuple[Finding, ...] = ()

    def with_finding(self, finding: Finding) -> "ExperimentRun":
        return replace(self, findings=tuple(latest([*self.findings, finding])))


def with_defaults(plan: Plan, settings: Mapping[str, Any]) -> Plan:
    return replace(plan, settings={**settings, **plan.settings})


def shared(plan: Plan, methods: Sequence[str], *names: str) -> Plan:
    """A setting that is given for one of these methods holds for the others too, so that they compare fairly."""
    given = [(name, plan.settings[key]) for name in names for m in methods if (key := f"{m}.{name}") in plan.settings]
    return with_defaults(plan, {f"{method}.{name}": value for name, value in given for method in methods})


def training_trials(trials: Trials, plan: Plan) -> tuple[Trials, str]:
    """All but those of the files that are kept for testing, and the words for them."""
    if plan.test_runs:
        return trials.take(~np.isin(trials.run, plan.test_runs)), "the training files"
    return trials, "all trials"


def fitted_to(trials: Trials, name: str, plan: Plan) -> Decoder:
    decoder = decoder_for(name, trials, plan)
    return decoder.fitted(features_of(decoder.features, trials.X), trials.y)


def tables_in(findings: Sequence[Finding]) -> list[Table]:
    return [found for found in findings if isinstance(found, Table)]


def charts_in(findings: Sequence[Finding]) -> list[Chart]:
    return [found for found in findings if isinstance(found, Chart)]


def stacked(people: People, columns: Sequence[str], title: str) -> Table:
    """Everybody's first table, one below the other."""
    records = [{"Participant": code, **row} for code, own in people.items() for row in tables_in(own)[0].records()]
    return score_table(["Participant", *columns], records, title)


def score_table(columns: Sequence[str], records: Sequence[Mapping[str, Any]], title: str) -> ScoreTable:
    """What the records hold beyond these columns is kept for programs."""
    rows = [[record.get(column) for column in columns] for record in records]
    plain = [{key: value for key, value in record.items() if key not in columns} for record in records]
    return ScoreTable(list(columns), rows, title, plain)


def mean_of(values: Sequence[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return float(np.mean(known)) if known else None
