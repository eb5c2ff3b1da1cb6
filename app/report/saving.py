"""The PDF report, as the window asks for it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from ...pipeline.base.writing import replacing
from ...pipeline.evaluate.comparison import compare_trials
from ...pipeline.evaluate.results import Comparison
from ...pipeline.evaluate.work import Work
from ...pipeline.model.trained import Model
from ...pipeline.participants.folder import Participant
from ...pipeline.participants.ownership import is_made_from, owner_of
from ...pipeline.participants.record import open_record
from ...pipeline.participants.report import background_of, has_conversations, report_path
from ...pipeline.views.report_contents import findings_of
from ..services.jobs import Jobs
from ..services.messages import ask_for_code, ask_to_save, offer, open_outside, tell
from .document import pdf_of

_NOT_THEIRS = "The model in use is not known to be this participant's, so it is left out."


class Reporter:
    """`on_compared` gets a comparison that had to be made for the report."""

    def __init__(self, parent: QWidget, jobs: Jobs, on_compared: Callable[[Comparison], object] | None = None) -> None:
        self._parent, self._jobs, self._on_compared = parent, jobs, on_compared
        self._with_conversations = False  # as the user last answered

    def report_on(self, participant: Participant) -> None:
        """From their folder alone."""

        def load() -> tuple[Work, Model | None, Path | None]:
            record = open_record(participant)
            return record.work.as_work(), record.model, record.model_path

        self._jobs.start(f"Reading {participant.code}", load, lambda found: self.report(*found))

    def report(self, work: Work, model: Model | None, path: Path | None) -> None:
        """The model if it is this person's, and the comparison if it is whole and current."""
        if work.trials is None:
            tell(self._parent, f"A report needs the participant's trials. {work.problem or 'Open or record some.'}")
            return
        trials = work.trials

        def look() -> tuple[bool, bool]:
            is_theirs = model is not None and is_made_from(model, path, work.recordings, trials)
            return is_theirs, has_conversations(work.recordings)

        def go_on(is_theirs: bool, with_conversations: bool) -> None:
            self._with_conversations = with_conversations
            remark = _NOT_THEIRS if model and not is_theirs else ""
            self._choose_contents(work, model if is_theirs else None, path, remark)

        def ask(found: tuple[bool, bool]) -> None:
            is_theirs, has_some = found
            if has_some:
                text = "Their conversations are private. Should the report hold the questions and answers?"
                other = ("Include them", partial(go_on, is_theirs, True))
                offer(self._parent, text, "Leave them out", partial(go_on, is_theirs, False), other=other)
            else:
                go_on(is_theirs, False)

        self._jobs.start("Preparing the report", look, ask)

    def _choose_contents(self, work: Work, model: Model | None, path: Path | None, remark: str) -> None:
        comparison, trials = work.finished_comparison, work.trials
        assert trials
        if model or (comparison and comparison.scored):
            self._ask_where(work, model, path, remark)
            return

        def report(made: Comparison) -> None:
            if self._on_compared:
                self._on_compared(made)
            self._ask_where(replace(work, comparison=made, plan=made.plan), None, None, remark)

        text = "A report needs this participant's model, or a comparison of the present trials and settings."
        compare = partial(self._jobs.start, "Comparing", partial(compare_trials, trials, work.plan), report)
        offer(self._parent, text, "Compare, then report", compare)

    def _ask_where(self, work: Work, model: Model | None, model_path: Path | None, remark: str) -> None:
        recordings, comparison = work.recordings, work.finished_comparison
        subject = comparison if comparison and comparison.scored else work.trials
        assert subject

        def write(code: str, path: Path) -> None:
            background = background_of(recordings, model, model_path, self._with_conversations)
            findings = findings_of(recordings, work.selection, subject, code)
            contents, _ = pdf_of(findings, background, self._jobs.on_gui_thread)
            write_pdf(contents, path)

        def start(code: str) -> None:
            name = report_path(recordings) or f"{Path(recordings[0].name).stem}_report.pdf"
            if path := ask_to_save(self._parent, "Save a report", str(name), "PDF (*.pdf)"):
                self._jobs.start("Writing the report", partial(write, code, path), lambda _: self._show(path, remark))

        if any(r.participant for r in recordings) or all(r.simulated for r in recordings):
            start("")
        elif owner := owner_of(recordings):
            start(owner.code)
        else:
            text = "These files carry no participant code. Give one (never a name), or leave it empty."
            ask_for_code(self._parent, "Save a report", text, start, optional=True)

    def _show(self, path: Path, remark: str) -> None:
        show = partial(open_outside, self._parent, path)
        offer(self._parent, f"The report is in {path}. {remark}".strip(), "Open it", show, decline="Close")


def write_pdf(contents: bytes, path: Path) -> None:
    with replacing(path) as draft:
        draft.write_bytes(contents)
