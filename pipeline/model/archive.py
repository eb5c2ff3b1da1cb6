"""The `.eegsieve` file."""

from pathlib import Path

import numpy as np

from ..container import Format
from ..errors import InputError
from .parts import decode, encode
from .trained import Model

SUFFIX = ".eegsieve"
FORMAT = Format("model", version=1, max_bytes=512 << 20, remedy="Copy it again, or export the model anew.")
_MAX_WINDOW_VALUES = 1 << 25


def save_model(model: Model, path: str | Path) -> None:
    # Noise, of float32 precision so that it packs well: a model holds nobody's EEG.
    window = np.random.default_rng(0).normal(0, 10, (len(model.channels), model.samples)).astype(np.float32)
    arrays = {"test_window": window, "test_output": _test_output(model, window)}
    document = {
        "method": model.method,
        "channels": model.channels,
        "sfreq": model.sfreq,
        "samples": model.samples,
        "window": model.window,
        "classes": model.classes,
        "events": dict(model.events),
        "slices": model.slices,
        "fingerprints": sorted(model.fingerprints),
        "score": dict(model.score),
        "settings": dict(model.settings),
        "trained_on": model.trained_on,
        "decoder": encode(model.decoder, arrays),
    }
    FORMAT.write(path, document, arrays)


def load_model(path: str | Path) -> Model:
    """Read a model, and check that it still gives the answer that it gave when it was saved."""
    with FORMAT.read(path) as (document, arrays):
        model = Model(
            str(document["method"]),
            decode(document["decoder"], arrays),
            tuple(map(str, document["trained_on"])),
            float(document["sfreq"]),
            int(document["samples"]),
            (float(document["window"][0]), float(document["window"][1])),
            tuple(map(str, document["classes"])),
            dict(document["events"]),
            int(document["slices"]),
            frozenset(document["fingerprints"]),
            dict(document["score"]),
            dict(document["settings"]),
        )
        if len(model.trained_on) * model.samples > _MAX_WINDOW_VALUES:
            raise ValueError("absurd window")
        output, expected = _test_output(model, arrays["test_window"]), arrays["test_output"]
        if output.shape != expected.shape or not np.allclose(output, expected, rtol=1e-5, atol=1e-6):
            raise InputError(
                f"{Path(path).name} fails its own test: it gives other answers than when it was saved. {FORMAT.remedy}"
            )
        return model


def _test_output(model: Model, window: np.ndarray) -> np.ndarray:
    """Log-probabilities, since noise often drives the probabilities themselves to 0 and 1."""
    return np.log(model.predict_proba(window) + 1e-100)
