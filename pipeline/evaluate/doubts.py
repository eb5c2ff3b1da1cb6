"""Reasons to distrust any score, which more trials of the same kind would not remove."""

from .results import Comparison

DOUBTS = {  # by the code of the warning
    "blinks_at_target": "But blinks at the target may carry it. A run without them would settle it.",
    "time_confound": "But the classes were not mixed in time, so this may be drift. "
    "A run in random order would settle it.",
    "muscle": "But this may be muscle. A run with a slack jaw, neck and brow would settle it.",
}


def doubt_about(comparison: Comparison) -> str:
    """The gravest, and what would settle it; empty if there is none."""
    for code, words in DOUBTS.items():
        if comparison.warns(code):
            return words
    if comparison.task_sets_tried > 1:
        return "But these tasks were picked on the same screening run. A new run of them would settle it."
    if comparison.folding.scheme == "shuffled":
        return "But testing on shuffled trials is optimistic. Testing on blocks of time would settle it."
    return ""
