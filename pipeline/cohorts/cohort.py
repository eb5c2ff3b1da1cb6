"""What a study found: a tidy table, a participant × method summary, Wilcoxon tests and a figure."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
from scipy import stats

from ..base.errors import Notice
from ..base.tables import Table
from ..base.writing import replacing
from ..evaluate.statistics import ALPHA, holm

FIGURE = "accuracy.png"
CHANCE = "chance"
FEWEST_TO_TEST = 6  # with fewer, even a difference in everyone leaves p above 0.05
_MEASURES = (
    *("files", "trials", "cv", "chance", "accuracy", "low", "high", "p_chance", "balanced_accuracy", "kappa"),
    *("auc", "bits_per_minute", "accuracy_without_frontal", "features", "electrodes", "seconds", "features_in"),
)
CONFOUNDS = {
    "eye_confound": "the eyes give the class away, so their scores may not be the brain's",
    "muscle": "muscle activity differs between the classes, so their scores may not be the brain's",
    "time_confound": "class and time coincide, so their scores may come from drift",
}
_CAUTIONS = {
    "back_of_head": "the classes differ most at the back of the head, so their scores may come from seeing the cue",
    "unchecked": "the signal was filtered, so their scores could not be checked for the eyes or for muscle",
    "shared_samples": "some trials repeat or share samples, and were kept apart from those that they test",
    "swapped_codes": "one run is far below chance, so its codes may be swapped",
    "reference": "the runs seem to differ in their reference",
}


@dataclass(frozen=True)
class ParticipantResult:
    """One participant's results. `scores` has, for each method, what `compare --json` says of it."""

    participant: str
    scores: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    warnings: tuple[Notice, ...] = ()
    problem: str = ""  # why the comparison could not be made

    @property
    def codes(self) -> list[str]:
        return list(dict.fromkeys(warning.code for warning in self.warnings))

    def measure(self, method: str, name: str) -> Any:
        row = self.scores.get(method, {})
        low, high = row.get("interval") or (None, None)
        return {"low": low, "high": high, "electrodes": len(row.get("channels") or ()) or None, **row}.get(name)

    def shown(self, method: str) -> tuple[float | None, float | None]:
        """The score that a verdict would rest on, and its chance: with unequal classes, the balanced accuracy."""
        if balanced := self.measure(method, "balanced"):
            return self.measure(method, "balanced_accuracy"), balanced["chance"]
        return self.measure(method, "accuracy"), self.measure(method, CHANCE)


@dataclass(frozen=True)
class Cohort:
    methods: tuple[str, ...]
    findings: tuple[ParticipantResult, ...]
    resumed: int = 0  # participants whose results were there already

    def values(self, method: str) -> np.ndarray:
        """The score of each participant; NaN where there is none."""
        return np.array([finding.shown(method)[0] for finding in self.findings], float)

    def chances(self, method: str) -> np.ndarray:
        """What luck would give for each of `values`."""
        return np.array([finding.shown(method)[1] for finding in self.findings], float)

    @property
    def has_scores(self) -> bool:
        return any(np.isfinite(self.values(method)).any() for method in self.methods)

    def tidy(self) -> Table:
        rows = [
            [
                *(finding.participant, method, *(finding.measure(method, name) for name in _MEASURES)),
                *(" ".join(finding.codes), finding.measure(method, "error") or finding.problem),
            ]
            for finding in self.findings
            for method in self.methods
        ]
        return Table(("participant", "method", *_MEASURES, "warnings", "problem"), rows)

    def summary(self) -> Table:
        """Accuracies. Each mean is over the participants for whom that method ran."""
        rows: list[list[Any]] = []
        for finding in self.findings:
            codes = ["failed", *finding.codes] if finding.problem else finding.codes
            rows.append([finding.participant, *(finding.shown(method)[0] for method in self.methods), " ".join(codes)])
        scored = [values[np.isfinite(values)] for values in map(self.values, self.methods)]
        rows.append(["Mean", *(float(each.mean()) if len(each) else None for each in scored), ""])
        rows.append(["SD", *(float(each.std(ddof=1)) if len(each) > 1 else None for each in scored), ""])
        return Table(("Participant", *self.methods, "Warnings"), rows)

    def tests(self) -> Table:
        """Wilcoxon's signed ranks, two-sided. Holm's correction is made apart for chance and for the pairs."""
        against_chance = [(m, CHANCE, self.values(m) - self.chances(m)) for m in self.methods]
        pairs = [(a, b, self.values(a) - self.values(b)) for a, b in combinations(self.methods, 2)]
        rows = []
        for family in (against_chance, pairs):
            known = [(a, b, d[np.isfinite(d)]) for a, b, d in family if np.isfinite(d).any()]
            p_values = [_wilcoxon(differences) for _, _, differences in known]
            for (a, b, differences), p, corrected in zip(known, p_values, holm(p_values).tolist(), strict=True):
                rows.append([a, b, len(differences), float(differences.mean()), p, corrected, corrected < ALPHA])
        return Table(("method", "against", "participants", "difference", "p", "p_holm", "differs"), rows)

    def warnings(self) -> list[Notice]:
        """Every file and participant that was passed over, and who has a confound."""
        notices = [warning for finding in self.findings for warning in finding.warnings if warning.code == "bad_file"]
        notices += [Notice("failed", f"{f.participant} has no result. {f.problem}") for f in self.findings if f.problem]
        for method in self.methods:
            if errors := {f.participant: why for f in self.findings if (why := f.measure(method, "error"))}:
                notices.append(
                    Notice("failed", f"{method} did not run for {', '.join(errors)}. {next(iter(errors.values()))}")
                )
        notices += [w for f in self.findings for w in f.warnings if w.code in ("pooled_tasks", "bids_table")]
        for code, meaning in (CONFOUNDS | _CAUTIONS).items():
            if who := [finding.participant for finding in self.findings if code in finding.codes]:
                notices.append(Notice(code, f"For {', '.join(who)} {meaning}."))
        if who := [f.participant for f in self.findings if any(f.measure(m, "balanced") for m in self.methods)]:
            message = f"For {', '.join(who)} the classes are unequal, so summary and tests count each class alike."
            notices.append(Notice("unequal_classes", message))
        if self.has_scores and sum(bool(finding.scores) for finding in self.findings) < FEWEST_TO_TEST:
            message = f"With fewer than {FEWEST_TO_TEST} participants, no Wilcoxon test can show a difference."
            notices.append(Notice("few_participants", message))
        return notices

    def save(self, out: Path) -> None:
        notices = [[f.participant, warning.code, warning.message] for f in self.findings for warning in f.warnings]
        warnings = Table(("participant", "code", "message"), notices)
        tables = {"results": self.tidy(), "summary": self.summary(), "tests": self.tests(), "warnings": warnings}
        for name, table in tables.items():
            table.save(out / f"{name}.csv")
        with replacing(out / FIGURE) as draft:
            _figure(self).savefig(draft, dpi=200)


def _wilcoxon(differences: np.ndarray) -> float:
    differences = differences.round(12)  # equal counts of trials must tie, whatever the rounding
    return float(stats.wilcoxon(differences).pvalue) if differences.any() and len(differences) > 1 else 1.0


def _figure(cohort: Cohort) -> Any:
    """A dot for each participant and method, joined by participant."""
    from matplotlib.figure import Figure

    count, blue = len(cohort.methods), "#0072b2"
    figure = Figure((max(1.5 + 0.8 * count, 5.5), 4.2), layout="constrained")
    axes = figure.add_subplot(ylim=(0, 102), xlim=(-0.6, count - 0.4), ylabel="Held-out accuracy (%)")
    scores = 100 * np.array([cohort.values(method) for method in cohort.methods])
    places = np.arange(count)[:, None] + np.linspace(-0.17, 0.17, len(cohort.findings) + 2)[1:-1]
    doubtful = np.array([bool(set(finding.codes) & set(CONFOUNDS)) for finding in cohort.findings])
    axes.plot(places, scores, color="0.85", linewidth=0.6, zorder=1)
    for who, fill, name in ((~doubtful, blue, "participant"), (doubtful, "white", "with a confound")):
        if who.any():
            axes.scatter(places[:, who], scores[:, who], 22, fill, edgecolors=blue, label=name, zorder=2)
    if cohort.has_scores:
        means = np.ma.masked_invalid(scores).mean(axis=1)
        axes.hlines(means, np.arange(count) - 0.3, np.arange(count) + 0.3, "black", label="mean", zorder=3)
        chance = 100 * np.nanmean([cohort.chances(method) for method in cohort.methods])
        axes.axhline(float(chance), color="0.4", linestyle="--", linewidth=0.8, label=CHANCE)
    axes.set_xticks(
        range(count), cohort.methods, parse_math=False, rotation=30 * (count > 4), ha="right" if count > 4 else "center"
    )
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside upper center", ncols=4, frameon=False, fontsize="small")
    return figure
