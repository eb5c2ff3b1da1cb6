"""The one owner of a sitting. Whoever draws it tells it what happened, and it keeps the rules that protect people."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..base.errors import InputError
from ..evaluate.work import Work
from ..live.outputs.outputs import DECISIONS, KEYS, MARKERS, Outputs
from ..model.today import Differences
from ..model.trained import Model
from ..participants.record import Record
from ..participants.setup import Setup
from ..roads import FLASHES, IMAGERY, ROADS
from .state import CUED, UNCHECKED, Activity, Aim, Connection, SittingState, with_model

_WITH_THE_MODEL = (Activity.USING, Activity.PRACTISING, Activity.CONVERSING)
_RECORDED = (Activity.RECORDING, Activity.PRACTISING)


class Sitting:
    """`on_change` is called after every change of `state` or of the outputs."""

    def __init__(self, outputs: Outputs, on_change: Callable[[], object], setup: Setup | None = None) -> None:
        self.outputs, self._on_change = outputs, on_change
        self.state = SittingState(setup=setup or Setup())

    def require_idle(self) -> None:
        if self.state.activity != Activity.NOTHING:
            raise InputError(f"Not while {self.state.activity.value}. Finish or stop that first.")

    def take_up(self, record: Record, *, guided: bool) -> None:
        """Nothing of the last person stays but the connection. Their work is told of with `show_work`."""
        self.require_idle()
        setup = record.setup
        self._start_afresh(
            participant=record.participant,
            is_guided=guided,
            setup=setup if setup.road in ROADS else replace(setup, road=Setup.road),
            aim=_first_aim(record),
            unfinished=record.unfinished,
            **with_model(record.model, record.model_path),
        )
        with suppress(InputError):  # a folder that cannot be written to can still be looked at
            self.change()  # an earlier release named no model in use, and a newer file must not take its place

    def name(self, record: Record) -> None:
        """Say who it is that is sitting already. The headset, the protocol and a model that was opened stay."""
        before = self.state
        self.take_up(record, guided=False)
        if before.model:
            self._set(**with_model(before.model, before.model_path))
            self._set(today=before.today, without=before.without)
        self._set(aim=before.aim, electrodes=before.electrodes)
        chosen = {key: getattr(before.setup, key) for key in ("only", "protocol", "road")}
        # Of two replies about epilepsy, and of two paces, the more careful counts.
        replies = [reply for reply in (before.setup.photosensitive, record.setup.photosensitive) if reply is not None]
        self.change(**chosen, photosensitive=max(replies, default=None), slow=before.setup.slow or record.setup.slow)

    def leave(self) -> None:
        self.require_idle()
        self._start_afresh(work=self.state.work)

    def change(self, **settings: Any) -> None:
        """Change fields of the setup, and keep them with the participant."""
        self._set(setup=replace(self.state.setup, **settings))
        if participant := self.state.participant:
            participant.change_setup(self.state.setup, settings)

    def choose_road(self, name: str) -> None:
        self.require_idle()
        self._set(aim=Aim.RECORD, unfinished=None if name != self.state.setup.road else self.state.unfinished)
        self.change(road=name)
        self.show_work(self.state.work)

    def note_sight(self, can_see: bool) -> None:
        """Flashes are recommended to whoever can see them: they work for more people, and sooner."""
        self.change(can_see=can_see)
        self.choose_road(FLASHES if can_see else IMAGERY)

    def note_photosensitivity(self, is_at_risk: bool) -> None:
        self.change(photosensitive=is_at_risk, slow=is_at_risk or self.state.setup.slow)
        if is_at_risk and self.state.aim == Aim.RECORD:
            self.choose_road(IMAGERY)

    def aim_at(self, aim: Aim) -> None:
        self._set(aim=aim)

    def set_connection(self, connection: Connection) -> None:
        if connection == self.state.connection:
            return
        if connection in (Connection.NONE, Connection.CONNECTING):
            self._set(connection=connection, electrodes={}, has_recorded=False, **UNCHECKED)
        else:
            self._set(connection=connection, electrodes={})

    def set_electrodes(self, words: Mapping[str, str]) -> None:
        if self.state.connection == Connection.CONNECTED:
            self._set(electrodes=dict(words))

    def begin(self, activity: Activity) -> None:
        self.require_idle()
        state = self.state
        if activity != Activity.OPENING and state.connection != Connection.CONNECTED:
            raise InputError("No headset is connected. Connect one first.")
        if activity in _WITH_THE_MODEL and state.is_borrowed and not state.may_borrow:
            raise InputError(f"This model is not {state.code}'s. Open one of their own.")
        if state.would_flash(activity) and state.setup.photosensitive is None:
            raise InputError("Nothing flashes until it is known if they have photosensitive epilepsy. Say so first.")
        if activity in CUED:
            self.outputs.turn_off()
        self._set(activity=activity, has_recorded=state.has_recorded or activity in _RECORDED)

    def end(self, activity: Activity) -> None:
        if self.state.activity == activity:
            self._set(activity=Activity.NOTHING)

    def set_unfinished(self, header: Path | None) -> None:
        self._set(unfinished=header)

    def show_work(self, work: Work) -> None:
        refusal = self.state.refusal if work.trials is self.state.work.trials else ""
        self._set(work=work, refusal=refusal, assessment=self.state.road.assess(work) if work.trials else None)

    def set_training(self, is_training: bool) -> None:
        self._set(is_training=is_training, refusal="" if is_training else self.state.refusal)

    def refuse_training(self, why: str) -> None:
        self._set(refusal=why)

    def try_model(self, model: Model, path: Path | None) -> None:
        """Use it for now. Tomorrow the participant has their own again."""
        self.require_idle()
        self.outputs.turn_off()
        self._set(aim=Aim.USE, **with_model(model, path))

    def keep_model(self, model: Model, path: Path, *, is_new: bool = False) -> None:
        """Make a model in the participant's folder the one that they use, from now on. `is_new`: it was just made."""
        state = self.state
        if state.participant is None or path.resolve().parent != state.participant.folder.resolve():
            raise InputError(f"{path.name} is not in the folder of whoever is sitting. Open them first.")
        self.try_model(model, path)
        if is_new and state.has_recorded:
            self.accept_today()
        self.change(model=path.name)

    def allow_borrowing(self) -> None:
        self._set(may_borrow=True)

    def set_today(self, found: Differences | None) -> None:
        """A day like the calibration's is accepted at once."""
        self._set(today=found, without=() if found and not found.notices else None)

    def set_lag(self, seconds: float) -> None:
        self._set(lag=seconds, without=())

    def accept_today(self, without: tuple[str, ...] = ()) -> None:
        self._set(without=without)

    def turn_on(self, kind: str) -> Callable[[], None]:
        """Gives the function that opens the output, which may be slow."""
        model = self.state.model
        if model is None or kind not in self.state.possible_outputs:
            raise InputError("Outputs are for a model in use, outside cued runs. Finish the run, or open a model.")
        openers = {
            KEYS: lambda: self.outputs.turn_on_keys(self.state.setup.keys_for(model.commands)),
            MARKERS: self.outputs.turn_on_markers,
            DECISIONS: lambda: self.outputs.turn_on_decisions(model.classes),
        }
        opener = openers[kind]()
        self._on_change()
        return opener

    def turn_off(self, *kinds: str) -> None:
        self.outputs.turn_off(*kinds)
        self._on_change()

    def _start_afresh(self, **fields: Any) -> None:
        self.outputs.turn_off()
        self.state = SittingState(connection=self.state.connection, **fields)
        self._on_change()

    def _set(self, **changes: Any) -> None:
        if (state := replace(self.state, **changes)) != self.state:
            self.state = state
            self._on_change()


def _first_aim(record: Record) -> Aim:
    if record.unfinished or not (record.model or record.work.recordings):
        return Aim.RECORD
    return Aim.USE if record.model else Aim.CHECK
