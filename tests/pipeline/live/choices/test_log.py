import pytest

from eegsieve.pipeline import InputError
from eegsieve.pipeline.live.choices.log import Entry, Heading, append, log_path, read_log

ENTRY = Entry("2026-01-02T10:11:12+00:00", "question", "Ça va\u2028?", "Oui", "p1", None, {"p1": "Oui"}, 5, 8, 3.0)


@pytest.fixture
def run(tmp_path):
    for _ in range(2):
        append(tmp_path / "run.vhdr", Heading("abc"), ENTRY)
    return tmp_path / "run.vhdr"


@pytest.mark.parametrize(("encoding", "ending"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n")])
def test_a_log_that_was_saved_another_way_is_the_same(run, encoding, ending):
    log_path(run).write_bytes(log_path(run).read_text("utf-8").replace("\n", ending).encode(encoding))
    assert read_log(run).entries == (ENTRY, ENTRY)


def test_a_crash_costs_at_most_the_line_that_was_being_written(run):
    log_path(run).write_bytes(log_path(run).read_bytes()[:-40])
    assert read_log(run).entries == (ENTRY,)


@pytest.mark.parametrize(
    ("old", "new", "why"),
    [('"version": 1', '"version": 2', "newer"), ('"turns"', '"', "damaged"), ("3.0", "NaN", "damaged")],
)
def test_a_log_that_cannot_be_read_says_why(run, old, new, why):
    log_path(run).write_text(log_path(run).read_text("utf-8").replace(old, new, 1), "utf-8")
    with pytest.raises(InputError, match=why):
        read_log(run)
