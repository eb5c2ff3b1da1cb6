"""What was done, in the words and figures that someone needs to repeat it."""

import platform
from collections.abc import Iterator

import mne
import numpy as np
import scipy
import sklearn

from ..base.tables import Table
from ..base.version import VERSION
from ..base.wording import all_of, counted
from ..eeg.selection import suggested_window
from ..evaluate.budget import Budget
from ..evaluate.results import Comparison
from ..evaluate.statistics import FOLD_DEPENDENCE
from ..evaluate.validation import adapts
from ..methods.catalogue import OUTSIDE, settings_of, split_name
from ..methods.classify.catalogue import CLASSIFIERS
from ..methods.plan import AVERAGE, BEST, LAPLACIAN
from ..model.held_out import HeldOutTrials
from ..model.trained import Model
from .report_contents import Findings

_SCHEMES = {
    "runs": "by leaving out whole runs in turn",
    "blocks": "by cross-validation over blocks of time",
    "shuffled": "by shuffled cross-validation, which is optimistic",
    "held-out": "on separate test recordings",
}
_FOLDS = _SCHEMES | {  # the same, where their number is known
    "runs": "by leaving out whole runs in turn ({} folds)",
    "blocks": "by {}-fold cross-validation over blocks that were contiguous in time within each class",
    "shuffled": "by shuffled {}-fold cross-validation, which is optimistic",
}
_BY_CHOICE = "by {}-fold cross-validation over whole choices that were contiguous in time"
_REFERENCES = {
    AVERAGE: "The electrodes in use were referenced to their average.",
    LAPLACIAN: "Each electrode was referenced to its four nearest neighbours, weighted by closeness (Hjorth).",
    BEST: (
        "Each fold chose the recorded, average or Laplacian reference on its training trials, by the highest Fisher "
        "score of any electrode's band power."
    ),
}
_EVOKED = "the mean of the scores of a block-Toeplitz LDA and of xDAWN with the tangent space"
_DAYS = "by testing on each later day after training on the days before it"
_DOUBTS = {  # by the code of a warning
    "blinks_at_target": "The person seemed to blink at the target, which may have contributed.",
    "time_confound": "The classes were not mixed in time, so drift may have contributed.",
    "muscle": "Muscle activity rose with a class, and may have contributed.",
    "back_of_head": "The classes differed most over the visual cortex, so the sight of the cue may have contributed.",
    "unchecked": "An earlier filter hid the eyes or muscle from the checks for them.",
}


def quoted(name: str) -> str:
    """Isolated, so that a name that is written from right to left does not take its neighbours along."""
    return f"“\u2068{name}\u2069”"


def methods_paragraph(findings: Findings) -> str:
    """On the recordings, and the comparison if there is one."""
    sentences = _data(findings)
    if comparison := findings.comparison:
        sentences += [*_testing(comparison), *_statistics(comparison), *_of_flashes(comparison)]
        sentences += _checks(comparison, findings.budget)
    return " ".join(filter(None, sentences))


def model_paragraph(model: Model) -> str:
    """How the score in its file came about."""
    start, stop = model.window
    used = f"It took {counted(len(model.channels), 'electrode')} at {model.sfreq:g} Hz"
    if model.control:
        held_out = "whole runs" if model.held_out.scheme == "runs" else "blocks of time"
        return (
            f"A switch was trained on sliding windows of {model.seconds:g} s. {used}. It was scored by replaying "
            f"held-out {held_out} in turn, adapting to the signal without labels, with a threshold that was set on the "
            f"other parts to allow {model.control.false_per_minute:g} false commands a minute. A hit was the cued "
            f"command from {start:g} to {stop:g} s after the cue, or just after; a command at any other time was false."
        )
    event = "each flash" if model.is_for_flashes else "the cue"
    text = f"The model's method was {model.method}. {used}, from {start:g} to {stop:g} s after {event}."
    text = f"{text} {_REFERENCES.get(model.reference, '')}".strip()
    score = model.held_out
    scheme = _DAYS if isinstance(score, HeldOutTrials) and score.on_later_days else _SCHEMES.get(score.scheme)
    return f"{text} Its score was estimated {scheme}." if scheme else text


def settings_table(comparison: Comparison) -> Table:
    rows, plan = [], comparison.plan
    for result in comparison.results:
        method, classifier = split_name(result.name, plan.outside)
        band = "{:g}–{:g}".format(*(plan.band or method.band)) if plan.band or method is not OUTSIDE else "its own"
        settings = settings_of(result.name, plan.settings, plan.outside).items()
        listed = ", ".join(f"{key.removeprefix(f'{method.name}.')}={_plain(value)}" for key, value in settings)
        rows.append((result.name, band, classifier or "its own", listed))
    return Table(("Method", "Band (Hz)", "Classifier", "Settings"), rows)


def versions() -> str:
    libraries = {"NumPy": np, "SciPy": scipy, "scikit-learn": sklearn, "MNE": mne}
    listed = ", ".join(f"{name} {module.__version__}" for name, module in libraries.items())
    return f"EEG Sieve {VERSION} on {platform.system()}, with Python {platform.python_version()}, {listed}."


def _plain(value: object) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value).lower()


def _data(findings: Findings) -> list[str]:
    trials, selection = findings.trials, findings.selection
    counts = all_of([f"{count} of {quoted(name)}" for name, count in trials.counts().items()])
    if selection.whole_files:
        cut = f"Each recording held one class and was cut into trials of {trials.seconds:g} s"
    else:
        start, stop = selection.window or suggested_window(findings.recordings, trials.events, bool(selection.slice))
        cut = f"Trials were cut from {start:g} to {stop:g} s after {'each flash' if trials.are_flashes else 'the cue'}"
        cut += f" and into slices of {trials.seconds:g} s, which always shared a fold" if selection.slice else ""
    lost = sum(row["Rejected"] + row["Excluded"] + row["Unusable"] for row in findings.runs.records())
    return [
        f"{'Simulated EEG' if findings.simulated else 'EEG'} from {counted(len(trials.channels), 'electrode')}, "
        f"sampled at {trials.sfreq:g} Hz in {counted(len(findings.recordings), 'run')}, was analysed with "
        f"EEG Sieve {VERSION}.",
        f"{cut}, giving {counts}" + (f" after leaving out {counted(lost, 'trial')}" if lost else "") + ".",
        "Trials with a blink were left out." if selection.reject_blinks else "",
        *(_preparing(findings.comparison) if findings.comparison else ()),
    ]


def _preparing(comparison: Comparison) -> Iterator[str]:
    plan = comparison.plan
    outside = [name for name in plan.methods if name in plan.outside]
    yield _REFERENCES.get(plan.reference, "")
    if plan.band or len(outside) < len(plan.methods):
        yield "Each trial was filtered on its own, with zero phase."
    if outside:
        state = "filtered" if plan.band else "unfiltered"
        yield f"The user's own code for {all_of(outside)} got the {state} trials in µV, on the same folds."
    if plan.most_features:
        yield f"Each fold kept at most {counted(plan.most_features, 'feature')}, those with the highest Fisher scores."


def _testing(comparison: Comparison) -> list[str]:
    folding, names = comparison.folding, [result.name for result in comparison.scored]
    by_choice = folding.scheme == "blocks" and len(set(comparison.trials.ask)) > 1
    scheme = _BY_CHOICE if by_choice else _FOLDS[folding.scheme]
    sentences = [
        f"The accuracy of {counted(len(names), 'method')} ({', '.join(names)}) was estimated "
        f"{scheme.format(len(folding.folds))}.",
        "Flashes that overlapped a tested one were not trained on." if comparison.trials.are_flashes else "",
        "Every step that learns from the data was fitted to the training trials alone.",
        *_screening(comparison),
        f"Accuracy was also estimated {_DAYS}, and the verdict rests on that." if _later(comparison) else "",
        _aligning(comparison),
        _adapting(comparison),
    ]
    return [
        *sentences,
        *_about(comparison.best.name if comparison.best else names[0], comparison),
        "The method auto also drew on a library of earlier participants." if _borrows(comparison) else "",
    ]


def _later(comparison: Comparison) -> Comparison | None:
    return comparison.later if comparison.later and comparison.later.scored else None


def _screening(comparison: Comparison) -> Iterator[str]:
    if comparison.warns("screening"):
        yield "The tasks were chosen on a screening run, whose trials were trained on in every fold and never tested."
    deciding = _later(comparison) or comparison
    if (choices := comparison.trials.choices[deciding.folding.tested].max()) > 1:
        yield (
            f"The tasks were chosen among {choices} sets on trials that were also tested, "
            "so the verdict's p-value has Šidák's correction for that choice."
        )


def _aligning(comparison: Comparison) -> str:
    names = [result.name for result in comparison.scored if adapts(result.name, comparison.plan)]
    if names and (_later(comparison) or comparison.plan.test_runs) and comparison.trials.day.any():
        return f"For that test of {all_of(names)}, the training days' mean covariances were aligned."
    return ""


def _adapting(comparison: Comparison) -> str:
    if not (_later(comparison) or comparison.plan.test_runs):
        return ""
    where = "later days" if _later(comparison) else "test recordings"
    names = [
        result.name for result in comparison.scored if comparison.plan.adapt and adapts(result.name, comparison.plan)
    ]
    if not names:
        return f"No method adapted to the {where}."
    return f"On the {where}, {all_of(names)} adapted to the signal trial by trial, without its labels."


def _about(name: str, comparison: Comparison) -> list[str]:
    if name in comparison.plan.outside:
        return [f"The result rests on {name}, which is not part of EEG Sieve."]
    method, classifier = split_name(name)
    gist = method.summary.split(". ")[0].rstrip(".")
    gist = _EVOKED if method.name == "evoked" else gist
    gist = gist if gist[1].isupper() else gist[0].lower() + gist[1:]
    source = f", after {method.source}" if method.is_from_a_paper else ""
    band = comparison.plan.band or method.band
    return [
        f"The result rests on {name} ({gist}){source}.",
        "It used the band from {:g} to {:g} Hz.".format(*band),
        f"Its classifier was {classifier} ({CLASSIFIERS[classifier].title})." if classifier else "",
    ]


def _borrows(comparison: Comparison) -> bool:
    plan = comparison.plan
    return bool(plan.library) and any(split_name(r.name, plan.outside)[0].is_auto for r in comparison.scored)


def _statistics(comparison: Comparison) -> list[str]:
    several, shuffles = len(comparison.scored) > 1, comparison.plan.permutations
    intervals = "Intervals are 95 % Wilson intervals"
    if len(comparison.folding.folds) > 1:
        intervals += f", with the number of trials divided by {FOLD_DEPENDENCE:.2f} since folds share training trials"
        if _later(comparison):
            intervals += " (trials of later days counted in full)"
    if shuffles:
        test, allowance = f"{shuffles} permutations of the labels", "taking the best method's score in each"
    else:
        test, allowance = "a one-sided binomial test", "with Šidák's correction for choosing the best method"
    tested = f"Balanced accuracy was tested against chance ({1 / len(comparison.trials.classes):.0%}) by {test}"
    if not several:
        return [f"{intervals}.", f"{tested}."]
    return [
        f"{intervals}.",
        f"{tested}, {allowance}.",
        "Methods were compared with the best by McNemar's exact test on as many trials, with Holm's correction.",
    ]


def _of_flashes(comparison: Comparison) -> Iterator[str]:
    if not (comparison.trials.are_flashes and comparison.verdict):
        return
    yield "The verdict tested the AUC of single held-out flashes against 0.5 by Mann and Whitney's test."
    if comparison.verdict.choices:
        yield "Whole choices were replayed from the held-out scores, and the verdict rests on those."


def _checks(comparison: Comparison, budget: Budget | str) -> Iterator[str]:
    if comparison.eyes_tell:
        yield "The slow waveform near the eyes predicted the class on its own."
    yield from (sentence for code, sentence in _DOUBTS.items() if comparison.warns(code))
    if isinstance(budget, Budget) and len(budget.curve) > 1:
        yield "Electrodes were removed step by step within each training fold to find the fewest that sufficed."
