"""What comes next in a sitting, from its state alone."""

from dataclasses import dataclass, replace
from enum import Enum, auto

from ..base.wording import listed
from ..eeg.quality import REMEDIES
from ..roads import ROADS
from ..roads.road import Assessment, Road
from .state import Activity, Aim, Connection, SittingState


class Action(Enum):
    CAN_SEE = auto()
    CANNOT_SEE = auto()
    NOT_PHOTOSENSITIVE = auto()
    PHOTOSENSITIVE = auto()
    TRY_OTHER_ROAD = auto()
    CONVERSE = auto()
    CONNECT = auto()
    RECORD = auto()
    CONTINUE_RUN = auto()
    LEAVE_RUN = auto()
    GO_TO_RECORD = auto()
    GO_TO_CHECK = auto()
    GO_TO_USE = auto()
    TRAIN = auto()
    RECORD_PROMISING = auto()
    TRY_OTHER_TASKS = auto()
    KEEP_MODEL = auto()
    OPEN_MODEL = auto()
    BORROW_MODEL = auto()
    CHECK_TODAY = auto()
    SKIP_TODAY = auto()
    GO_ON_WITHOUT = auto()
    START = auto()
    PRACTISE = auto()
    TOP_UP = auto()
    STOP = auto()


@dataclass(frozen=True)
class Offer:
    action: Action
    label: str
    question: str = ""  # to be answered with yes before it is done


@dataclass(frozen=True)
class Step:
    """Without a `main` offer, something is under way: a conversation, or what ends by itself."""

    sentence: str
    main: Offer | None = None
    others: tuple[Offer, ...] = ()
    mood: str = "info"


_CONVERSE = Offer(Action.CONVERSE, "Start a conversation")
_LEAVE_RUN = Offer(Action.LEAVE_RUN, "Leave it as it is")
_OPEN_MODEL = Offer(Action.OPEN_MODEL, "Open a model…")


def step_towards(aim: Aim, state: SittingState) -> Step:
    """What that aim's tab leads with."""
    if state.activity == Activity.OPENING:
        return Step("Opening the participant…")
    return {Aim.RECORD: _to_record, Aim.CHECK: _to_check, Aim.USE: _to_use}[aim](state)


def milestones(state: SittingState) -> dict[str, bool]:
    """Each step of a sitting, and whether it is true that it is done."""
    assessment, has_model = state.assessment, state.aim == Aim.USE and state.model is not None
    is_usable = state.aim == Aim.CHECK and assessment is not None and assessment.verdict.level == "usable"
    return {
        "Electrodes": bool(state.electrodes) and not state.faults(state.aim),
        "Record": has_model or (state.aim == Aim.CHECK and state.work.trials is not None),
        "Check": has_model or is_usable,
        "Use": state.activity in (Activity.USING, Activity.CONVERSING),
    }


def other_road(state: SittingState) -> Road | None:
    """The one to offer when this one fails. Flashes are not offered to someone whom they cannot serve, or may harm."""
    is_barred = state.setup.can_see is False or state.setup.photosensitive
    allowed = (road for road in ROADS.values() if not (road.is_flashing and is_barred))
    return next((road for road in allowed if road is not state.road), None)


def _to_record(state: SittingState) -> Step:
    before = _under_way(state) or _to_choose_a_road(state) or _to_ask_of_epilepsy(state, Activity.RECORDING)
    if step := before or _to_connect(state):
        return step
    action = Action.CONTINUE_RUN if state.unfinished else Action.RECORD
    leave = (_LEAVE_RUN,) if state.unfinished else ()
    risk = _risk(state, Activity.RECORDING)
    if not state.unfinished and (obstacle := state.road.obstacle(state.setup.only or list(state.electrodes))):
        anyway = Offer(action, "Record anyway", f"{obstacle} {risk}".strip())
        main, *others = (*_offer_other_road(state), anyway)
        return Step(obstacle, main, tuple(others), "warn")
    if faults := _faults_in_words(state, Aim.RECORD):
        question = f"{faults} A run takes minutes, and may be of no use like this. {risk}".strip()
        return Step(faults, Offer(action, "Record anyway", question), leave, "warn")
    if state.unfinished:
        sentence = f"{state.unfinished.stem} is unfinished. Every trial that ended is saved."
        return Step(sentence, Offer(action, "Continue the run"), leave, "warn")
    sentence = f"The electrodes are good. The run takes about {state.protocol.minutes} min, and Esc pauses it."
    return Step(sentence, Offer(action, "Start recording", risk))


def _to_choose_a_road(state: SittingState) -> Step | None:
    is_new = state.is_guided and not (state.work.recordings or state.model or state.setup.protocol or state.unfinished)
    if not is_new or state.setup.can_see is not None or state.road.is_flashing:
        return None
    sentence = f"Can {state.code} see the screen, and keep their eyes on one spot? If so, flashes are the quicker road."
    return Step(sentence, Offer(Action.CAN_SEE, "Yes, they can"), (Offer(Action.CANNOT_SEE, "No, or hardly"),))


def _to_ask_of_epilepsy(state: SittingState, activity: Activity) -> Step | None:
    if not state.would_flash(activity) or state.setup.photosensitive is not None:
        return None
    sentence = "Has flickering light ever given them a seizure, or do they have photosensitive epilepsy?"
    others = (Offer(Action.PHOTOSENSITIVE, "Yes, or not known"),)
    return Step(sentence, Offer(Action.NOT_PHOTOSENSITIVE, "No, never"), others, "warn")


def _risk(state: SittingState, activity: Activity) -> str:
    if state.would_flash(activity) and state.setup.photosensitive:
        return "Flashes may give this participant a seizure. Go on only if their doctor agrees."
    return ""


def _offer_other_road(state: SittingState) -> list[Offer]:
    road = other_road(state)
    return [Offer(Action.TRY_OTHER_ROAD, f"Try {road.name} instead")] if road else []


def _to_check(state: SittingState) -> Step:
    work, record = state.work, Offer(Action.GO_TO_RECORD, "Record another run")
    keep = (Offer(Action.GO_TO_USE, "Keep the present model"),) if state.model else ()
    if not work.recordings:
        return Step("There is no run to learn from yet.", Offer(Action.GO_TO_RECORD, "Record a run"), keep)
    if problem := work.problem or state.refusal:
        return Step(problem, record, keep, "warn")
    if work.trials is None or state.is_training:
        return Step("Finding out how well it works…")
    if state.assessment is None:
        train = Offer(Action.TRAIN, state.road.training_title(work))
        return Step("Find out how well these runs would serve.", train, (record, *keep))
    sentence, offers = _after(state.assessment, state, record)
    return Step(sentence, offers[0], (*offers[1:], *keep), state.assessment.verdict.mood)


def _after(assessment: Assessment, state: SittingState, record: Offer) -> tuple[str, list[Offer]]:
    level = assessment.verdict.level
    other_tasks = [Offer(Action.TRY_OTHER_TASKS, "Try other tasks")] if state.road.other_tasks() else []
    other_tasks += _offer_other_road(state)
    if protocol := assessment.promising:
        sentence = f"Record a run of {' and '.join(protocol.classes)} alone."
        return sentence, [Offer(Action.RECORD_PROMISING, "Record more of these"), *_offer_other_road(state)]
    if not assessment.has_model:
        return "More trials are needed.", [record]
    if assessment.only_for_questions:
        sentence = "It is too weak for a switch, but good enough for questions, which are repeated until sure."
        return sentence, [Offer(Action.KEEP_MODEL, "Use it for questions"), record]
    if level == "usable":
        return "It works well enough to use.", [Offer(Action.KEEP_MODEL, "Use it"), record]
    if level == "uncertain":
        return "Another run may settle it.", [record, Offer(Action.KEEP_MODEL, "Use it anyway"), *other_tasks]
    return "This does not work for them so far.", [*other_tasks, record]


def _to_use(state: SittingState) -> Step:
    if state.model is None:
        train = Offer(Action.GO_TO_CHECK if state.work.recordings else Action.GO_TO_RECORD, "Train one")
        return Step("There is no model in use yet.", train, (_OPEN_MODEL,))
    if step := _under_way(state) or _to_ask_of_epilepsy(state, Activity.CONVERSING) or _to_connect(state):
        return step
    if state.is_borrowed and not state.may_borrow:
        sentence = f"This is the model of {listed(state.owners, 3)}, and the participant is {state.code}."
        borrow = Offer(Action.BORROW_MODEL, f"Use it on {state.code}", f"{sentence} It seldom works for anybody else.")
        return Step(sentence, _OPEN_MODEL, (borrow,), "warn")
    if state.model.is_for_flashes:
        return _to_converse_by_flashes(state)
    if state.without is None and state.model.calibration:
        return _to_check_today(state)
    model = state.model
    offers = [Offer(Action.START, "Start")]
    if model.can_answer:
        offers = [_CONVERSE, Offer(Action.START, f"Run the {model.kind}")]
    offers += [Offer(Action.PRACTISE, "Practice" if model.is_switch else "Test run"), Offer(Action.TOP_UP, "Top up")]
    without = f" It goes on without {', '.join(state.without)}." if state.without else ""
    return Step(f"The {model.kind} is ready.{without}", offers[0], tuple(offers[1:]))


def _to_converse_by_flashes(state: SittingState) -> Step:
    faults = _faults_in_words(state, Aim.USE)
    ready = "The model is ready."
    if state.needs_lag_check:
        ready += " The first question comes after two known choices, which check today's timing."
    offer = replace(_CONVERSE, question=_risk(state, Activity.CONVERSING))
    return Step(faults or ready, offer, mood="warn" if faults else "info")


def _to_check_today(state: SittingState) -> Step:
    if state.today is None:
        check = Offer(Action.CHECK_TODAY, "Check today's signal")
        if faults := _faults_in_words(state, Aim.USE):
            return Step(f"{faults} Then check today's signal.", check, mood="warn")
        return Step("First compare today's signal with the model's.", check)
    others = [Offer(Action.TOP_UP, "Top up"), Offer(Action.SKIP_TODAY, "Go on anyway")]
    if names := state.today.dispensable:
        others.insert(0, Offer(Action.GO_ON_WITHOUT, f"Go on without {', '.join(names)}"))
    sentence = " ".join(notice.message for notice in state.today.notices)
    return Step(sentence, Offer(Action.CHECK_TODAY, "Check again"), tuple(others), "warn")


def _under_way(state: SittingState) -> Step | None:
    if state.activity == Activity.NOTHING:
        return None
    sentence = f"{state.activity.value.capitalize()}."
    if state.activity == Activity.USING:
        return Step(sentence, Offer(Action.STOP, "Stop"), mood="good")
    if state.activity == Activity.CONVERSING:
        end = (Offer(Action.STOP, "End the conversation"),)
        if state.connection == Connection.RECONNECTING:
            return Step("The signal is lost, and the participant has been told.", None, end, "bad")
        return Step(_how_to_answer(state), None, end, "good")
    if state.activity == Activity.TODAY_CHECK:
        others = (Offer(Action.SKIP_TODAY, "Skip the check"), Offer(Action.STOP, "Cancel"))
        return Step(f"{sentence} Ask the participant to rest.", None, others)
    return Step(sentence)


def _how_to_answer(state: SittingState) -> str:
    assert state.model
    if state.model.is_for_flashes:
        return "They answer by looking at the answer that they want, and counting its flashes."
    return f"When they hear the answer that they want, they imagine “{state.model.act}” from beep to beep."


def _to_connect(state: SittingState) -> Step | None:
    if state.connection == Connection.NONE:
        unfinished = f"{state.unfinished.stem} is unfinished. " if state.unfinished and state.aim == Aim.RECORD else ""
        leave = (_LEAVE_RUN,) if unfinished else ()
        sentence = f"{unfinished}Put the electrodes on, choose the headset, and connect."
        return Step(sentence, Offer(Action.CONNECT, "Connect"), leave)
    if state.connection != Connection.CONNECTED:
        return Step("Connecting…" if state.connection == Connection.CONNECTING else "Reconnecting…")
    return None if state.electrodes else Step("Looking at the electrodes…")


def _faults_in_words(state: SittingState, aim: Aim) -> str:
    faults = state.faults(aim)
    by_word = {word: [name for name in faults if faults[name] == word] for word in REMEDIES}
    return " ".join(
        f"{word.capitalize()}: {listed(names, 6)} ({REMEDIES[word]})." for word, names in by_word.items() if names
    )
