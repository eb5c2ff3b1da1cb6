"""What an electrode is measured against. As recorded, what all electrodes share can drown a local rhythm."""

from dataclasses import replace

import numpy as np

from ..eeg.montage import Layout
from ..eeg.trials import Trials
from ..methods import plan
from ..methods.reduce.laplacian import NEIGHBOURS
from ..methods.reference import mixing_for

AS_RECORDED, AVERAGE, LAPLACIAN = "as recorded", "average reference", "Laplacian"
REFERENCE_OF = {AS_RECORDED: plan.RECORDED, AVERAGE: plan.AVERAGE, LAPLACIAN: plan.LAPLACIAN}


def filters_for(layout: Layout) -> tuple[str, ...]:
    """The most local comes last. Among a few electrodes, a mean would only copy each one into the others."""
    if len(layout.positions) > NEIGHBOURS:
        return AS_RECORDED, AVERAGE, LAPLACIAN
    return (AS_RECORDED, AVERAGE) if len(layout.channels) > NEIGHBOURS else (AS_RECORDED,)


def mixing(layout: Layout, spatial: str) -> np.ndarray:
    """(channels, channels): each row makes one filtered electrode."""
    return mixing_for(REFERENCE_OF[spatial], layout)


def filtered(trials: Trials, spatial: str, electrodes: tuple[str, ...]) -> Trials:
    rows = [trials.channels.index(name) for name in electrodes]
    return replace(trials, X=mixing(trials.layout, spatial)[rows] @ trials.X, channels=electrodes)
