"""What must always be in sight about a sitting."""

from collections.abc import Collection, Sequence

from ..base.wording import counted, listed
from ..live.outputs.outputs import KEYS, WARNING
from ..participants.model_tests import ModelTest
from .state import SittingState


def in_use(state: SittingState) -> str:
    """Whose data, and whose model."""
    recordings = state.work.recordings
    codes = [state.code] if state.code else sorted({each.participant for each in recordings} - {""})
    data = counted(len(recordings), "recording") + (f" of {listed(codes, 3)}" if codes else "")
    if any(each.simulated for each in recordings):
        data += " (simulated)"
    return "  ·  ".join(filter(None, [data if recordings else "", model_title(state)]))


def model_title(state: SittingState) -> str:
    if (model := state.model) is None:
        return ""
    what = model.kind if model.method == model.kind else f"{model.kind} ({model.method})"
    title = f"{listed(state.owners, 3)}'s {what}" if state.owners else f"A {what} of no known participant"
    return f"{title}, trained on {model.made_from.day}" if model.made_from.day else title


def about_the_model(state: SittingState, tests: Sequence[ModelTest]) -> tuple[str, str]:
    """How good the model in use is, and the mood of that."""
    model = state.model
    assert model
    score, own = model.held_out, [test for test in tests if test.model == model.identity]
    what = "For flashes" if model.is_for_flashes else " or ".join(model.classes)
    lines = [f"{what}, from {counted(len(model.channels), 'electrode')}: {score.brief}."]
    if score.questions and not model.is_for_flashes:
        lines.append(score.questions.forecast())
    if own:
        lines.append(f"Latest test, {own[-1].day}: {own[-1].sentence}")
    elif not model.is_for_flashes:
        lines.append("It has not been tested on new trials.")
    if model.rest is None and not model.is_for_flashes:
        lines.append("It has no class for rest, so it will choose one of its classes while the person rests.")
    mood = score.verdict.mood if score.verdict else "warn"
    return " ".join(lines), own[-1].mood if own and mood == "good" else mood


def outputs_on(state: SittingState, kinds: Collection[str]) -> str:
    if not (kinds and state.model):
        return ""
    sentences = []
    if KEYS in kinds:
        keys = [f"“{name}” presses {key}" for name, key in state.setup.keys_for(state.model.commands).items()]
        typing = ", ".join([*keys, "answers are typed"])
        sentences.append(f"{typing[0].upper()}{typing[1:]} in the program that has the focus, never in EEG Sieve.")
    if set(kinds) - {KEYS}:
        sentences.append("Sending to LSL.")
    return " ".join([*sentences, WARNING])
