"""The "blink now" step, which fits the blink rule to one person and one headset."""

from collections.abc import Callable, Sequence

import numpy as np

from ...base.errors import InputError
from ...eeg.blinks import EyeRule, calibrated_rule
from ..cues import Cue, Phase
from ..sources.source import Device
from .scripted import Script, Scripted

BLINKS = 5
BLINK_NOW = Cue(Phase.BLINK, "Blink now")
_LEAD, _PROMPT, _PAUSE = 4.0, 1.0, 1.5  # seconds
_ALLOWED = 1.8  # from a prompt to its blink


def blink_script(audible: bool) -> Script:
    when = "at each beep" if audible else "each time you are asked"
    lead = (Cue(Phase.PREPARE, f"Look at the centre. Blink once {when}."), _LEAD)
    return [lead, *[(BLINK_NOW, _PROMPT), (Cue(Phase.REST), _PAUSE)] * BLINKS]


def rule_from(values: np.ndarray, device: Device, prompts: Sequence[int]) -> EyeRule:
    return calibrated_rule(values, device.channels, device.sfreq, prompts, round(_ALLOWED * device.sfreq))


class BlinkCalibration(Scripted):
    """Gives the rule, or the reason for having none, to `on_result`."""

    def __init__(
        self,
        device: Device,
        on_cue: Callable[[Cue], object],
        on_result: Callable[[EyeRule | Exception], object],
        *,
        audible: bool = False,
    ) -> None:
        super().__init__(device, blink_script(audible), on_cue)
        self._on_result = on_result

    def conclude(self, values: np.ndarray) -> None:
        self._on_result(rule_from(values, self.device, self.starts_of(BLINK_NOW)))

    def stalled(self, stalled: bool) -> None:
        self.end(None)

    def end(self, cause: Exception | None) -> None:
        self.done = True
        self._on_result(cause or InputError("The signal stopped during the blink check. Try it again."))
