"""What an electrode is measured against. As recorded, what all electrodes share can drown a local rhythm."""

from dataclasses import replace

import numpy as np

from ..eeg.montage import Layout
from ..eeg.trials import Trials
from ..methods import plan
from ..methods.reference import mixing_for, sensible_references

AS_RECORDED, AVERAGE, LAPLACIAN = "as recorded", "average reference", "Laplacian"
REFERENCE_OF = {AS_RECORDED: plan.RECORDED, AVERAGE: plan.AVERAGE, LAPLACIAN: plan.LAPLACIAN}


def filters_for(layout: Layout) -> tuple[str, ...]:
    """The most local comes last."""
    return tuple(name for name, reference in REFERENCE_OF.items() if reference in sensible_references(layout))


def mixing(layout: Layout, spatial: str) -> np.ndarray:
    """(channels, channels): each row makes one filtered electrode."""
    return mixing_for(REFERENCE_OF[spatial], layout)


def filtered(trials: Trials, spatial: str, electrodes: tuple[str, ...]) -> Trials:
    rows = [trials.channels.index(name) for name in electrodes]
    return replace(trials, X=mixing(trials.layout, spatial)[rows] @ trials.X, channels=electrodes)
