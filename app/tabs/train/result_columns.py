"""The table of a comparison, plain first."""

from ....pipeline.evaluate.results import COLUMNS, Comparison

PERCENT = (
    *("Accuracy", "Low", "High", "Later days", "No frontal", "Per sample"),
    *("Balanced", "Balanced low", "Balanced high", "Balanced later days", "Balanced no frontal"),
)
TIPS = COLUMNS | {"Seconds": "How long all its training and testing took."}
_HEADINGS = {
    "Accuracy": "Correct",
    "Low": "Likely from",
    "High": "Likely to",
    "Later days": "Correct on later days",
    "No frontal": "Without eyes",
    "Survives": "Beats chance without eyes",
    "Features": "Out",
    "Balanced low": "Likely from",
    "Balanced high": "Likely to",
    "Balanced later days": "Later days, classes alike",
    "Balanced no frontal": "Without eyes",
    "Balanced": "Classes alike",
    "Kappa": "Above chance, 0 to 1 (kappa)",
    "AUC": "Separation, 0.5 to 1 (AUC)",
    "Bits/min": "Bits a minute",
    "Per sample": "Correct per sample",
    "p": "How often by luck (p)",
}
_TRIALS_ALIKE = {  # beside the balanced scores, which then lead
    "Accuracy": "Correct, trials alike",
    "Low": "From, trials alike",
    "High": "To, trials alike",
    "Later days": "Later days, trials alike",
    "No frontal": "Without eyes, trials alike",
}


def headings(comparison: Comparison) -> dict[str, str]:
    """Only on the screen: a saved or copied table keeps the columns' own names."""
    own = _HEADINGS | (_TRIALS_ALIKE if comparison.measure.is_balanced else {})
    if comparison.trials.are_flashes:  # it is then always shown, and must fit beside the others
        own["AUC"] = "AUC"
    return own | {comparison.column("Accuracy"): "Correct, days mixed"} if _rests_on_later_days(comparison) else own


def few_columns(comparison: Comparison) -> list[str]:
    """The interval and the test are of the mixed days, so they must not stand beside the later days' score."""
    about_the_score = ["Later days"] if _rests_on_later_days(comparison) else ["Low", "High", "Beats chance"]
    why_not = ["Note"] if any(result.problem for result in comparison.results) else []
    scores = ["AUC", "Accuracy"] if comparison.trials.are_flashes else ["Accuracy"]
    names = ["Method", *scores, *about_the_score, "No frontal", "Features in", "Features", "Electrodes", *why_not]
    return list(map(comparison.column, names))


def _rests_on_later_days(comparison: Comparison) -> bool:
    return bool(comparison.later and comparison.later.scored)
