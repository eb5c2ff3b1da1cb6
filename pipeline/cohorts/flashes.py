"""A study of flashes has methods and a score of its own."""

from dataclasses import replace

from ..base.errors import InputError, Notice
from ..methods.plan import EVOKED_METHODS, USUAL_METHODS, usual_methods
from .batch import Batch, checked, readable, trials_of
from .cohort import CHANCE, Cohort
from .discovery import find_participants

_BY_AUC = Notice(
    "auc",
    "Targets are rare among flashes, so these tables show the AUC, whose chance is 0.5. The saved summary, tests and "
    "figure count each trial alike; results.csv has both.",
)


def usual_methods_for(batch: Batch) -> tuple[str, ...]:
    """One table needs the same methods for everyone, so the first participant who has trials decides."""
    batch = checked(batch)
    for person in find_participants(batch.folder, batch.pattern, apart=batch.out):
        try:
            return usual_methods(trials_of(person, readable(person, batch)[0], batch.selection).are_flashes)
        except InputError:  # the study itself will say what is wrong
            continue
    return USUAL_METHODS


def as_shown(cohort: Cohort) -> tuple[Cohort, list[Notice]]:
    """With the score that people should see, and its warnings. Never naming a target would get most flashes right."""
    has_method = any(name.partition(":")[0] in EVOKED_METHODS for name in cohort.methods)
    if not has_method and not any("flashes" in finding.codes for finding in cohort.findings):
        return cohort, cohort.warnings()
    findings = []
    for finding in cohort.findings:
        scores = {name: {**row, "accuracy": row.get("auc"), CHANCE: 0.5} for name, row in finding.scores.items()}
        findings.append(replace(finding, scores=scores))
    return replace(cohort, findings=tuple(findings)), [_BY_AUC, *cohort.warnings()]
