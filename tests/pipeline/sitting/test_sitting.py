"""Every path through a sitting, without a window. The world around it is played by `Clinic`."""

import random
from dataclasses import replace
from functools import cache

import pytest
from switches import run_of, trained
from talks import calibration, flash_model

from eegsieve.pipeline.base.errors import InputError, Notice
from eegsieve.pipeline.eeg.choices import choices_in
from eegsieve.pipeline.eeg.cutting import cut
from eegsieve.pipeline.eeg.selection import Selection, following
from eegsieve.pipeline.evaluate.results import Verdict
from eegsieve.pipeline.evaluate.work import Work
from eegsieve.pipeline.live.outputs import outputs
from eegsieve.pipeline.live.tuning import Tuning
from eegsieve.pipeline.methods.plan import Plan
from eegsieve.pipeline.model.today import Differences
from eegsieve.pipeline.participants.folder import Participant
from eegsieve.pipeline.participants.history import history_of
from eegsieve.pipeline.participants.record import Record
from eegsieve.pipeline.participants.report import background_of
from eegsieve.pipeline.participants.setup import Setup
from eegsieve.pipeline.participants.workspace import SavedWorkspace
from eegsieve.pipeline.roads import FLASHES, IMAGERY, ROADS
from eegsieve.pipeline.roads.flashes import CHOICES, ChoicesResult
from eegsieve.pipeline.roads.imagery import SWITCH, SwitchResult
from eegsieve.pipeline.sitting.sitting import Sitting
from eegsieve.pipeline.sitting.state import CUED, Activity, Aim, Connection
from eegsieve.pipeline.sitting.steps import Action, milestones, other_road, step_towards

CODES = ("P01", "p02", "P03")
GOOD = dict.fromkeys(("F3", "F4", "C3", "Cz", "C4", "P3", "P4", "O1", "O2"), "good")
AT_WORK = (Activity.USING, Activity.CONVERSING)
STARTS = {
    Action.RECORD: Activity.RECORDING,
    Action.CONTINUE_RUN: Activity.RECORDING,
    Action.CHECK_TODAY: Activity.TODAY_CHECK,
    Action.START: Activity.USING,
    Action.CONVERSE: Activity.CONVERSING,
    Action.PRACTISE: Activity.PRACTISING,
    Action.TOP_UP: Activity.PRACTISING,
}
TURNS = {
    **dict.fromkeys((Action.GO_TO_RECORD, Action.RECORD_PROMISING, Action.TRY_OTHER_TASKS), Aim.RECORD),
    Action.GO_TO_CHECK: Aim.CHECK,
    Action.GO_TO_USE: Aim.USE,
}


@cache
def trials(road):
    return cut([calibration() if road.is_flashing else run_of(1)], Selection())


def next_step(state):
    return step_towards(state.aim, state)


def switch_of(code, level="usable"):
    return model_of(trained().model, code, level)


def model_of(model, code, level="usable"):
    score = {**model.score, "verdict": model.score["verdict"] | Verdict.of(level, "").as_json()}
    return replace(model, score=score, origin={"participant": code.upper()})


class Clinic:
    """Does what the window would, and ends by chance whatever is under way. `kind` makes all of it go well."""

    def __init__(self, root, seed, kind=False):
        self.root, self.random, self.kind = root, random.Random(seed), kind
        self.runs, self.models, self.repeats = {}, {}, {}
        self.restart()

    @property
    def state(self):
        return self.sitting.state

    def restart(self):
        self.sitting, self.turned_on = Sitting(outputs.Outputs(), lambda: None), set()

    def take_up(self, code=None):
        participant = Participant(self.root / (code or self.random.choice(CODES)))
        setup, runs = history_of(participant).last_setup(), self.runs.get(participant.code, ())
        model = self.models.get(participant.folder / setup.model)
        self.sitting.take_up(Record(participant, setup, SavedWorkspace(runs, Selection(), Plan()), model), guided=True)
        self.turned_on.clear()
        self.show()

    def show(self, **answers):
        runs = self.runs.get(self.state.code, ())
        self.sitting.show_work(Work(runs, trials=trials(self.state.road) if runs else None, answers=answers))

    def perform(self, action):
        sitting, state = self.sitting, self.state
        if action in STARTS:
            sitting.begin(STARTS[action])
        elif action in TURNS:
            sitting.aim_at(TURNS[action])
        elif action == Action.KEEP_MODEL:
            path = state.participant.folder / f"{len(self.models)}.eegsieve"
            self.models[path] = state.road.model_of(state.work)
            sitting.keep_model(self.models[path], path, is_new=True)
        else:
            {
                Action.CAN_SEE: lambda: sitting.note_sight(True),
                Action.CANNOT_SEE: lambda: sitting.note_sight(False),
                Action.NOT_PHOTOSENSITIVE: lambda: sitting.note_photosensitivity(False),
                Action.PHOTOSENSITIVE: lambda: sitting.note_photosensitivity(True),
                Action.TRY_OTHER_ROAD: lambda: (
                    sitting.choose_road(other_road(state).name),
                    sitting.aim_at(Aim.RECORD),
                ),
                Action.CONNECT: lambda: sitting.set_connection(Connection.CONNECTING),
                Action.LEAVE_RUN: lambda: sitting.set_unfinished(None),
                Action.TRAIN: lambda: sitting.set_training(True),
                Action.OPEN_MODEL: self.open_a_model,
                Action.BORROW_MODEL: sitting.allow_borrowing,
                Action.SKIP_TODAY: lambda: (sitting.end(Activity.TODAY_CHECK), sitting.accept_today()),
                Action.GO_ON_WITHOUT: lambda: sitting.accept_today(("P4",)),
                Action.STOP: lambda: sitting.end(state.activity),
            }[action]()

    def go_on(self):
        """Time passes."""
        sitting, state, lucky = self.sitting, self.state, self.kind or self.random.random() < 0.6
        if state.is_training:
            level = "usable" if lucky else self.random.choice(["uncertain", "chance"])
            replayed, own = replace(trained(), model=switch_of(state.code, level)), trials(state.road)
            choices = ChoicesResult(own, Plan(), model_of(flash_model(), state.code, level))
            switch = SwitchResult(own, Plan(), "rest", replayed)
            self.show(**{CHOICES: choices} if state.road.is_flashing else {SWITCH: switch})
            sitting.set_training(False)
        if state.activity == Activity.RECORDING and state.code:
            run = replace(run_of(1), participant=state.code.upper(), path=state.participant.folder / "run.vhdr")
            self.runs[state.code] = (run,)
            sitting.set_unfinished(None if lucky else run.path)
            self.show()
            sitting.aim_at(Aim.CHECK if lucky else Aim.RECORD)
        if state.activity == Activity.TODAY_CHECK:
            sitting.set_today(Differences() if lucky else Differences({}, (Notice("", "P4 is dead."),), ("P4",)))
        if state.activity not in AT_WORK:
            sitting.end(state.activity)
        if state.connection != Connection.NONE:
            sitting.set_connection(Connection.CONNECTED)
            sitting.set_electrodes(GOOD if lucky else GOOD | {"Cz": "flat"})

    def open_a_model(self):
        model = self.random.choice([trained().model, flash_model()])
        self.sitting.try_model(model_of(model, self.random.choice(CODES)), None)

    def turn_on(self):
        self.sitting.turn_on(kind := self.random.choice([outputs.KEYS, outputs.MARKERS, outputs.DECISIONS]))
        self.turned_on.add(kind)

    def set_repeat(self):
        self.sitting.change(tuning=Tuning(repeat=(seconds := self.random.randint(1, 500))))
        self.repeats[self.state.code] = seconds

    def unplug(self):
        self.sitting.end(self.state.activity)
        self.sitting.set_connection(Connection.NONE)

    def press(self):
        step = step_towards(self.random.choice([self.state.aim, self.state.aim, *Aim]), self.state)
        if offers := [offer for offer in (step.main, step.main, *step.others) if offer]:
            self.perform(self.random.choice(offers).action)

    def act(self):
        rare = [
            self.take_up,
            self.open_a_model,
            self.set_repeat,
            self.unplug,
            self.next_day,
            self.turn_on,
            self.turn_on,
        ]
        before = self.state
        try:
            self.random.choice([*rare, *[self.press, self.go_on] * 9])()
        except InputError:
            assert self.state == before  # a refusal changes nothing
        if self.state.model is not before.model or self.state.activity in CUED:
            self.turned_on.clear()
        assert before.activity == Activity.NOTHING or self.state.code == before.code or self.restarted

    def next_day(self):
        self.restart()
        self.take_up()
        self.restarted = True

    def follow_the_guide(self):
        """The main buttons that it takes until the model is at work."""
        pressed = []
        while self.state.activity not in AT_WORK:
            assert len(pressed) < 30, pressed
            if offer := next_step(self.state).main:
                self.perform(Action.BORROW_MODEL if offer.action == Action.OPEN_MODEL else offer.action)
            else:
                self.go_on()
            pressed.append(offer and offer.label)
        return list(filter(None, pressed))


@pytest.mark.parametrize("seed", range(25))
def test_whatever_the_user_does(seed, tmp_path):
    clinic = Clinic(tmp_path, seed)
    clinic.take_up()
    for _ in range(200):
        clinic.restarted = False
        clinic.act()
        state = clinic.state
        assert all(step_towards(aim, state).sentence for aim in Aim)
        assert clinic.sitting.outputs.on <= clinic.turned_on
        assert state.setup.tuning.repeat == clinic.repeats.get(state.code, 0)
        assert not state.would_flash(state.activity) or state.setup.photosensitive is not None
        if state.activity in (*AT_WORK, Activity.PRACTISING):
            assert state.model.made_from.participants == (state.code.upper(),) or state.may_borrow
        if state.setup.model:
            assert (
                clinic.models[state.participant.folder / state.setup.model].origin["participant"] == state.code.upper()
            )
        assert not milestones(state)["Electrodes"] or state.electrodes == GOOD
        if state.work.recordings and clinic.random.random() < 0.1:
            assert background_of(state.work.recordings, None, None).history.participant == state.participant
    clinic.kind = True
    clinic.follow_the_guide()


@pytest.mark.parametrize(
    ("can_see", "first", "second"),
    [
        (False, ["Connect", "Start recording", "Train a switch", "Use it"], ["Connect", "Check today's signal"]),
        (True, ["No, never", "Connect", "Start recording", "Train on the flashes", "Use it"], ["Connect"]),
    ],
)
def test_two_days_by_the_main_button_alone(tmp_path, can_see, first, second):
    clinic = Clinic(tmp_path, 0, kind=True)
    clinic.take_up("P01")
    clinic.sitting.note_sight(can_see)
    assert clinic.follow_the_guide() == [*first, "Start a conversation"]
    assert not clinic.state.needs_lag_check
    clinic.restart()
    clinic.take_up("P01")
    assert clinic.follow_the_guide() == [*second, "Start a conversation"]
    assert clinic.state.needs_lag_check == can_see


def test_nothing_flashes_before_the_question_of_epilepsy(tmp_path):
    clinic = Clinic(tmp_path, 0, kind=True)
    clinic.take_up("P01")
    clinic.sitting.note_sight(True)
    clinic.sitting.set_connection(Connection.CONNECTED)
    clinic.sitting.try_model(model_of(flash_model(), "P01"), None)
    for activity in (Activity.RECORDING, Activity.CONVERSING):
        with pytest.raises(InputError, match="epilepsy"):
            clinic.sitting.begin(activity)


def test_flashes_are_not_offered_to_someone_at_risk_nor_without_the_back_of_the_head(tmp_path):
    clinic = Clinic(tmp_path, 0, kind=True)
    clinic.take_up("P01")
    for action in (Action.CAN_SEE, Action.NOT_PHOTOSENSITIVE, Action.CONNECT):
        clinic.perform(action)
    clinic.go_on()
    clinic.sitting.set_electrodes(dict.fromkeys(("Fz", "Cz", "Pz"), "good"))
    assert next_step(clinic.state).main.label == "Try imagery instead"
    clinic.perform(Action.PHOTOSENSITIVE)
    assert not clinic.state.road.is_flashing and other_road(clinic.state) is None


def test_someone_at_risk_gets_slow_flashes_and_a_warning_before_each_conversation(tmp_path):
    clinic = Clinic(tmp_path, 0, kind=True)
    clinic.take_up("P01")
    clinic.sitting.try_model(model_of(flash_model(), "P01"), None)
    for action in (Action.PHOTOSENSITIVE, Action.CONNECT):
        clinic.perform(action)
    clinic.go_on()
    assert clinic.state.setup.slow and "seizure" in next_step(clinic.state).main.question


@pytest.fixture
def at_work(tmp_path):
    clinic = Clinic(tmp_path, 0, kind=True)
    clinic.take_up("P01")
    clinic.sitting.note_sight(False)
    clinic.follow_the_guide()
    clinic.sitting.turn_on(outputs.KEYS)
    clinic.perform(Action.STOP)
    assert clinic.sitting.outputs.on == {outputs.KEYS}
    return clinic


def test_the_signal_is_checked_again_after_the_headset_was_off(at_work):
    at_work.unplug()
    assert at_work.follow_the_guide() == ["Connect", "Check today's signal", "Start a conversation"]


def test_an_earlier_model_is_checked_against_today_although_a_run_was_just_recorded(at_work):
    at_work.sitting.keep_model(switch_of("P01"), at_work.state.participant.folder / "earlier.eegsieve")
    assert next_step(at_work.state).main.action == Action.CHECK_TODAY


def test_keys_go_off_with_a_new_model(at_work):
    at_work.sitting.try_model(switch_of("P01"), None)
    assert not at_work.sitting.outputs.on


def test_outputs_go_off_for_practice_and_cannot_be_turned_on_in_it(at_work):
    at_work.perform(Action.PRACTISE)
    assert not at_work.sitting.outputs.on
    with pytest.raises(InputError, match="outside cued runs"):
        at_work.sitting.turn_on(outputs.KEYS)


def test_somebody_elses_model_does_not_start_unasked(at_work):
    at_work.sitting.try_model(switch_of("P02"), None)
    with pytest.raises(InputError, match="not P01's"):
        at_work.sitting.begin(Activity.USING)


def test_a_run_of_two_screened_tasks_narrows_the_classes_to_those():
    five = ("rest", "left", "right", "feet", "arithmetic")
    screening, pair = (replace(run_of(1, tasks, 1), protocol={"name": "any"}) for tasks in (five, ("feet", "rest")))
    chosen = following(Selection({name: name for name in five}), [screening], [pair])
    assert set(chosen.classes) == {"feet", "rest"}
    assert following(Selection({"feet": "Füße"}), [pair], [pair]).classes == {"feet": "Füße"}


def test_two_tasks_without_rest_give_the_model_that_was_assessed():
    run, road = run_of(1, ("left", "right")), ROADS[IMAGERY]
    work = Work((run,), trials=cut([run], Selection()), plan=Plan(("auto",)))
    ((_, comparison),) = road.train(work, Setup())
    work = replace(work, comparison=comparison)
    model = road.model_of(work)
    assert not model.is_switch and model.held_out.figures == road.assess(work).figures


def test_a_calibration_that_was_stopped_early_asks_for_more():
    second = choices_in(calibration())[1].sample
    run = replace(calibration(), events=tuple(event for event in calibration().events if event.sample < second))
    assessment = ROADS[FLASHES].assess(Work((run,), trials=cut([run], Selection())))
    assert assessment.verdict.headline == "Too few choices" and not assessment.has_model


def test_a_model_from_another_folder_does_not_become_theirs(at_work, tmp_path):
    with pytest.raises(InputError, match="not in the folder"):
        at_work.sitting.keep_model(switch_of("P02"), tmp_path / "P02" / "switch.eegsieve")
    assert at_work.state.owners == ("P01",)
