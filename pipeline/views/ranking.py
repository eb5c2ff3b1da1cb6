"""The order in which a comparison's methods are shown."""

from ..evaluate.results import Comparison, Result


def best_first(comparison: Comparison) -> list[Result]:
    """The method that the verdict rests on, then the others by the same score. Those that could not run come last."""
    best = comparison.best if comparison.verdict else None

    def merit(result: Result) -> tuple[bool, float, float]:
        later = comparison.on_later_days(result)
        on_later_days = comparison.later.share(later) if comparison.later and later else -1
        return result is best, on_later_days, comparison.share(result)

    return sorted(comparison.results, key=merit, reverse=True)
