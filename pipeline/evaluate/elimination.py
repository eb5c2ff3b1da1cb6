"""Taking electrodes away from `auto`, those that tell least first."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..eeg.montage import Layout
from ..methods import auto
from ..methods.classify.base import class_means
from ..methods.decoder import Decoder
from ..methods.features.filters import Band
from ..methods.plan import RECORDED
from ..methods.reduce.recentring import of_electrodes
from ..methods.reference import mixing_for

LADDER = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 64, 128)  # the electrodes are ranked anew at each of these counts


@dataclass(frozen=True)
class Subset:
    rows: np.ndarray  # of the layout's channels, in their order
    decoder: Decoder  # fitted on those alone
    mixing: np.ndarray | None  # their reference, which is made from those alone too

    def probabilities(self, F: np.ndarray) -> np.ndarray:
        return self.decoder.probabilities(_features_of(F, self.rows, self.mixing))


def shrinking_subsets(
    F: np.ndarray,
    y: np.ndarray,
    layout: Layout,
    counts: Collection[int],
    band: Band | None = None,
    prior: auto.Prior | None = None,
    reference: str = RECORDED,
) -> Iterator[Subset]:
    """A subset for each count, largest first, chosen from these trials only. `F` is `auto`'s, as recorded."""
    best_first = np.arange(len(layout.channels))
    rungs = {len(best_first), *(count for count in LADDER if min(counts) < count < len(best_first))}
    for count in sorted(rungs | set(counts), reverse=True):
        rows = np.sort(best_first[:count])
        fewer = replace(layout, channels=tuple(layout.channels[row] for row in rows))
        decoder = auto.decoder(fewer, band=band, prior=prior)
        mixing = None if reference == RECORDED else mixing_for(reference, fewer)
        reduced = decoder.reduction.fit_transform(_features_of(F, rows, mixing), y)
        decoder.classifier.fit(reduced, y)
        if count in counts:
            yield Subset(rows, decoder, mixing)
        if count in rungs:
            best_first = rows[np.argsort(-_worth(decoder, reduced, y, count), kind="stable")]


def _features_of(F: np.ndarray, rows: np.ndarray, mixing: np.ndarray | None) -> np.ndarray:
    own = of_electrodes(F, rows) if len(rows) < F.shape[-1] else F
    return own if mixing is None else (mixing @ own @ mixing.T).astype(F.dtype)


def _worth(decoder: Decoder, reduced: np.ndarray, y: np.ndarray, count: int) -> np.ndarray:
    """How much each electrode adds to the distance between the classes' scores."""
    means = class_means(reduced, y)
    shares = np.einsum("cf,fc->f", means - means.mean(axis=0), decoder.classifier.weights_)
    worth = np.full(count, -np.inf)
    worth[decoder.needed_channels(count)] = decoder.reduction.by_electrode(shares)
    return worth
