"""What the window says in place of a term of art, or beside it."""

from ..base.wording import listed
from ..evaluate.folds import Folding

FOLD = "A fold is one round of testing: some trials are held out, and the method learns from the others."
FISHER = "J (Fisher's) is the gap between the classes, set against their spread: 0 is no difference."


def how_tested(folding: Folding) -> str:
    count = len(folding.folds)
    return {
        "runs": f"tested on one part of the runs at a time, in {count} rounds (folds)",
        "blocks": f"tested on one stretch of time after another, in {count} rounds (folds)",
        "shuffled": f"tested on random trials in {count} rounds (folds), which is optimistic",
    }.get(folding.scheme, folding.description)


def unplaced(names: list[str], fate: str = "Not shown") -> str:
    return f"{fate}, for want of a position: {listed(names, 12)}." if names else ""
