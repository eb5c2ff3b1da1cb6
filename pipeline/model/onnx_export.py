"""A model as one ONNX graph, from the raw window to class probabilities. docs/onnx.md describes the file."""

import json
import math
from dataclasses import asdict
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from ..base.errors import InputError, Notice
from ..base.writing import replacing
from ..methods.plan import RECORDED
from ..methods.switch import EVEN_AT, ODDS_A_UNIT
from .control import MOST_EVIDENCE, STEP, Control
from .onnx_graph.decoder import has_onnx_form, probabilities
from .onnx_graph.graph import Graph
from .trained import Model

_MAX_SAMPLES = 12_000  # the filter is a matrix of about samples²
_LEFT_OUT = (
    "adapting to the day's signal",
    "cutting out clenches and electrode pops",
    "giving no command while the signal is lost, railed or unfamiliar",
)


def obstacle(model: Model) -> str:
    """Why this model cannot be written as ONNX, and what to do; empty if it can."""
    if not has_onnx_form(model.decoder):
        return f"{model.method} has no ONNX form. Use its model file from Python, or train another method."
    if model.samples > _MAX_SAMPLES:
        longest = math.floor(10 * _MAX_SAMPLES / model.sfreq) / 10
        return (
            f"A window of {model.samples} samples makes the filter too large for ONNX. "
            f"Train with a window of {longest:g} s or less."
        )
    if not find_spec("onnx"):
        return "Writing ONNX needs the onnx package. Install EEG Sieve with its [onnx] extra."
    return ""


def caution(model: Model) -> Notice | None:
    """What a user must know before relying on the exported file."""
    if not model.control:
        return None
    return Notice(
        "onnx_window_model",
        "As ONNX, a switch only judges single windows. Your program must turn them into commands, as the manual's "
        "ONNX page shows. It does not adapt to the day or cut out artifacts, so measure its hits and false commands "
        "again.",
    )


def save_onnx(model: Model, path: str | Path) -> None:
    if why := obstacle(model):
        raise InputError(why)
    graph = Graph()
    result = probabilities(graph, model.sfreq, model.samples, model.decoder)
    metadata = {key: json.dumps(value) for key, value in _facts(model).items()}
    content = graph.serialised(result, (len(model.channels), model.samples), len(model.classes), metadata)
    with replacing(path) as draft:
        draft.write_bytes(content)


def _facts(model: Model) -> dict[str, Any]:
    facts = {key: getattr(model, key) for key in ("method", "channels", "classes", "sfreq", "window")}
    facts["units"] = "uV"
    if model.reference != RECORDED:
        facts["reference"] = model.reference
    if model.control:
        facts["control"] = _rule(model.control)
    return facts


def _rule(control: Control) -> dict[str, Any]:
    return asdict(control) | {
        "step": STEP,
        "odds_per_unit": ODDS_A_UNIT,
        "even_at": EVEN_AT,
        "limit": MOST_EVIDENCE * control.threshold,
        "rule": (
            "Judge the latest window every `step` seconds. The last class is rest, and the others are commands. "
            "A command's evidence is ln(its probability / that of rest) / `odds_per_unit` + `even_at`, clipped to "
            "plus or minus `limit`. Its level starts at 0, and each time moves towards the evidence by the share "
            "1 - exp(-`step` / `smoothing`). When the highest level reaches `threshold`, give that command once. "
            "Give no other until `pause` seconds have passed and every level is then under `release` * `threshold`."
        ),
        "left_out": _LEFT_OUT,
    }
