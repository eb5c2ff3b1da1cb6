import json

import pytest
from rigs import brief

from eegsieve.pipeline.acquire.protocol import Protocol, Task, load_protocol
from eegsieve.pipeline.base.errors import InputError


def test_the_built_in_protocols_follow_their_papers():
    arrows, mental = load_protocol("arrows"), load_protocol("mental-tasks")
    assert arrows.classes == ("baseline", "arrow right", "arrow down")
    assert (arrows.prepare_seconds, arrows.task_seconds, arrows.trials_per_task) == (7, 9, 20)
    assert (mental.classes, mental.task_seconds) == (("multiplication", "letter writing"), 10)
    assert load_protocol("left-right").classes == ("left", "right")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_comes_back_however_it_was_saved(tmp_path, encoding):
    protocol, path = (
        Protocol("Übung", (Task("gauche", 'Pensez à "gauche"', "«"), Task("=droite"))),
        tmp_path / "p.json",
    )
    protocol.save(path)
    path.write_text(path.read_text("utf-8"), encoding, newline="\r\n")
    assert load_protocol(path) == protocol


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"version": 3}, "Update"),
        ({"format": "other"}, "not a protocol"),
        ({"task_second": 3}, "no setting 'task_second'"),
        ({"task_seconds": "3,5"}, "task_seconds is '3,5'"),
        ({"task_seconds": float("nan")}, "task_seconds is nan"),
        ({"trials_per_task": 2.5}, "whole number"),
        ({"trials_per_task": True}, "whole number"),
        ({"tasks": []}, "at least one task"),
        ({"tasks": "left"}, "no list of tasks"),
        ({"tasks": [{"name": " "}]}, "name is empty"),
        ({"keep_blinks": "false"}, "neither true nor false"),
        ({"tasks": ["left"]}, "task has no name"),
        ({"tasks": [{"name": "a"}, {"name": "a "}]}, "different name"),
        ({"tasks": [{"name": "a\x1b[2J"}]}, "not plain text"),
        ({"tasks": [{"name": 1}]}, "not plain text"),
    ],
)
def test_a_faulty_file_is_refused_with_the_cause(tmp_path, change, complaint):
    (path := tmp_path / "p.json").write_text(json.dumps(brief().as_json() | change))
    with pytest.raises(InputError, match=complaint):
        load_protocol(path)


def test_a_typing_error_is_located(tmp_path):
    (path := tmp_path / "p.json").write_text('{\n"name": “x”}', "utf-8")
    with pytest.raises(InputError, match="line 2"):
        load_protocol(path)
    with pytest.raises(InputError, match="left-right, switch"):
        load_protocol("left-rihgt")


def test_quoted_numbers_and_odd_spaces_are_tidied(tmp_path):
    typed = brief().as_json() | {"version": "1", "trials_per_task": "3", "tasks": [{"name": " a\u0300\xa0b\nMk9=c"}]}
    (path := tmp_path / "p.json").write_text(json.dumps(typed, ensure_ascii=False), "utf-8")
    assert load_protocol(path) == brief(names=["à b Mk9=c"])
