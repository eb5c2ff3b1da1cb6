import json

from eegsieve.app.cli.output import Outcome, deliver
from eegsieve.pipeline.base.errors import Notice
from eegsieve.pipeline.base.notice_groups import grouped

GAPS = [
    Notice("gaps", f"run{run}.xdf: {text}")
    for run in range(1, 6)
    for text in (f"The signal has {run + 1} gaps.", f"About {run} % were lost.")
] + [Notice("gaps", "Left out 3 trials with a gap in the signal.")]
EYES = Notice("eye_confound", "Eye movement gives the class away: look.")


def test_eleven_warnings_of_gaps_are_one_line_after_the_one_that_matters():
    eyes, gaps = grouped([*GAPS, EYES, *GAPS])
    assert (eyes.message, eyes.details) == (EYES.message, ())
    assert gaps.message.startswith("run1.xdf, run2.xdf, run3.xdf and 2 more: Samples are missing")
    assert gaps.message.endswith("Left out 3 trials with a gap in the signal.")
    assert gaps.details == tuple(notice.message for notice in GAPS) and gaps.abridged


def test_nothing_is_abridged_for_one_file_or_for_one_text():
    (one_file,) = grouped(GAPS[:2])
    assert (one_file.message, one_file.abridged) == ("run1.xdf: The signal has 2 gaps. About 1 % were lost.", False)
    (one_text,) = grouped([Notice("units", f"{name}: It is in volts.") for name in ("day 1/a.edf", "Raw 2")])
    assert (one_text.message, one_text.abridged) == ("day 1/a.edf, Raw 2: It is in volts.", False)


def test_warnings_that_may_matter_are_never_merged_away():
    notices = [Notice("events", "a.edf: Its markers are missing."), Notice("events", "b.edf: Lines are left out.")]
    assert [group.message for group in grouped(notices)] == [notice.message for notice in notices]


def test_the_command_line_prints_a_line_a_kind_and_json_has_them_all(capsys):
    deliver(Outcome("done", {}, [*GAPS, EYES]), as_json=False)
    lines = capsys.readouterr().err.splitlines()
    assert len(lines) == 2 and "--json" in lines[1]
    deliver(Outcome("done", {}, [*GAPS, EYES]), as_json=True)
    eyes, gaps = json.loads(capsys.readouterr().out)["warnings"]
    assert eyes == {"code": EYES.code, "message": EYES.message}
    assert (gaps["code"], gaps["details"]) == ("gaps", [notice.message for notice in GAPS])
