import os
import subprocess
import sys
from dataclasses import replace
from types import SimpleNamespace
from unittest.mock import Mock

import pytest
from eeg_files import write_trials

from eegsieve.pipeline.base.errors import Cancelled, InputError
from eegsieve.pipeline.base.progress import Watcher, watched_by
from eegsieve.pipeline.cohorts import batch as batching
from eegsieve.pipeline.cohorts.batch import Batch, run_batch
from eegsieve.pipeline.cohorts.cohort import Cohort
from eegsieve.pipeline.cohorts.discovery import ParticipantFiles
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.methods.plan import Plan

PEOPLE = 4


@pytest.fixture
def batch(tmp_path, monkeypatch):
    monkeypatch.setattr(Cohort, "save", lambda *_: None)  # drawing the figure takes longer than the comparisons
    for person in range(PEOPLE):
        write_trials(tmp_path / "in" / f"P{person}.npz", seed=person, effect=1 + person / 20)
    return Batch(tmp_path / "in", tmp_path / "out", "{participant}.npz", plan=Plan(("csp", "tangent")))


@pytest.fixture
def compared(monkeypatch):
    """The methods of each comparison that is really made in this process."""
    calls, compare = [], batching.compare_trials
    monkeypatch.setattr(
        batching, "compare_trials", lambda trials, plan: calls.append(plan.methods) or compare(trials, plan)
    )
    return calls


def results(cohort):
    rows = [{**row, "seconds": 0} for row in cohort.tidy().records()]
    assert all(row["accuracy"] is not None for row in rows), rows
    return rows


def local(batch):
    return results(run_batch(replace(batch, out=batch.out.with_name("local")), jobs=1))


def test_an_interrupted_study_resumes_where_it_stopped(batch, compared):
    watcher = Watcher(lambda fraction, text: text.startswith("2 of") and watcher.cancel.set())
    with watched_by(watcher), pytest.raises(Cancelled):
        run_batch(batch, jobs=1)
    compared.clear()
    resumed = run_batch(batch, jobs=1)
    assert (resumed.resumed, len(compared)) == (2, PEOPLE - 2)
    assert results(resumed) == local(batch)


def test_only_what_has_changed_is_done_again(batch, compared):
    run_batch(batch, jobs=1)
    compared.clear()
    run_batch(replace(batch, plan=Plan(("csp", "acsfc"))), jobs=1)
    assert compared == [("acsfc",)] * PEOPLE
    write_trials(batch.folder / "P0.npz", count=30)
    next(batch.out.rglob("P1-*.json")).write_text('{"format": 1, "sta')
    assert run_batch(batch, jobs=1).resumed == PEOPLE - 2
    assert run_batch(replace(batch, selection=Selection(channels=("C3", "C4"))), jobs=1).resumed == 0


def test_results_from_a_newer_version_are_left_alone(batch):
    run_batch(batch, jobs=1)
    next(batch.out.rglob("*.json")).write_text('{"format": 2}')
    with pytest.raises(InputError, match="newer"):
        run_batch(batch, jobs=1)


def test_an_unexpected_error_costs_one_participant_until_the_next_run(batch, monkeypatch):
    with monkeypatch.context() as patch:
        cut = batching.cut
        patch.setattr(batching, "cut", lambda files, chosen: 1 / 0 if files[0].name == "P3.npz" else cut(files, chosen))
        assert [bool(finding.problem) for finding in run_batch(batch, jobs=1).findings].count(True) == 1
    assert run_batch(batch, jobs=1).resumed == PEOPLE - 1


def test_local_processes_give_the_same_results(batch, compared):
    found = results(run_batch(batch, jobs=2))
    assert not compared
    assert found == local(batch)


# A worker that dies in its second task, with nothing to restart it.
DOOMED = """
import os
from eegsieve.pipeline.cohorts import batch

def compare_once(*arguments, compare=batch.compare_trials):
    batch.compare_trials = lambda *_: os._exit(9)
    return compare(*arguments)

batch.compare_trials = compare_once
"""


@pytest.fixture
def cluster(tmp_path):
    """A real scheduler with two worker processes, all on loopback."""
    distributed = pytest.importorskip("distributed")
    (tmp_path / "doomed.py").write_text(DOOMED)
    loopback = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    scheduler = {"cls": distributed.Scheduler, "options": {**loopback, "port": 0}}
    with distributed.SpecCluster(scheduler=scheduler) as made:
        command = [sys.executable, "-m", "distributed.cli.dask_worker", made.scheduler_address, "--host", "127.0.0.1"]
        command += ["--no-nanny", "--no-dashboard", "--dashboard-address", "127.0.0.1:0", "--nthreads", "1"]
        command += ["--local-directory", str(tmp_path)]
        quiet = {"cwd": tmp_path, "stderr": subprocess.DEVNULL, "env": {**os.environ, "OPENBLAS_NUM_THREADS": "1"}}
        doomed = subprocess.Popen([*command, "--preload", "doomed.py"], **quiet)
        sound = subprocess.Popen(command, **quiet)
        try:
            with distributed.Client(made, set_as_default=False) as client:
                client.wait_for_workers(2, timeout=120)
            yield made.scheduler_address, doomed
        finally:
            for worker in (doomed, sound):
                worker.kill()
                worker.wait()


def test_a_cluster_that_loses_a_worker_gives_the_local_results(batch, cluster, compared):
    address, doomed = cluster
    for person in (PEOPLE, PEOPLE + 1):  # enough for each worker to be given a second task
        write_trials(batch.folder / f"P{person}.npz", seed=person)
    found = results(run_batch(batch, scheduler=address))
    assert (doomed.wait(timeout=60), compared) == (9, [])
    assert found == local(batch)


@pytest.mark.parametrize(("count", "later"), [(24, 60), (30, 0)], ids=["of the same size", "of the same date"])
def test_a_file_that_was_replaced_is_compared_again(batch, count, later):
    before, was = results(run_batch(batch, jobs=1)), (path := batch.folder / "P0.npz").stat()
    write_trials(path, seed=9, effect=3, count=count)
    os.utime(path, ns=(was.st_atime_ns, was.st_mtime_ns + later * 10**9))
    assert (path.stat().st_size == was.st_size) == bool(later)
    again = run_batch(batch, jobs=1)
    assert again.resumed == PEOPLE - 1
    assert before != results(again) == local(batch)


@pytest.mark.parametrize("change", [{"band": (15.0, 30.0)}, {"settings": {"csp.filters": 2}}, {"folds": 3}], ids=str)
def test_results_of_another_plan_are_not_resumed(batch, change):
    batch = replace(batch, pattern="{participant}0.npz", plan=Plan(("csp",)))
    run_batch(batch, jobs=1)
    assert run_batch(replace(batch, plan=replace(batch.plan, **change)), jobs=1).resumed == 0


@pytest.mark.parametrize(
    ("changed", "labels"), [("labels/P0.txt", "labels"), ("labels.txt", "labels.txt"), ("P0.mff/signal1.bin", None)]
)
def test_new_labels_or_a_new_part_of_a_recording_are_not_resumed(tmp_path, changed, labels):
    (path := tmp_path / changed).parent.mkdir(exist_ok=True)
    person = ParticipantFiles("P0", (tmp_path / "P0.mff",))
    batch = Batch(tmp_path, tmp_path / "out", answers={"labels": str(tmp_path / labels)} if labels else {})
    path.write_text("1 2")
    before = batching.stamp_of(person, batch)
    assert batching.stamp_of(person, batch) == before
    path.write_text("2 1 2")
    assert batching.stamp_of(person, batch) != before


def test_what_would_fail_for_everyone_is_refused_at_once(batch, tmp_path, monkeypatch):
    (tmp_path / "empty").mkdir()
    causes = {
        "folder of their own": {"out": batch.folder},
        "There is no folder": {"folder": tmp_path / "lost"},
        "There is no recording": {"folder": tmp_path / "empty"},
    }
    for cause, change in causes.items():
        with pytest.raises(InputError, match=cause):
            run_batch(replace(batch, **change), jobs=1)
    for dask, cause in ((None, "needs Dask"), (SimpleNamespace(Client=Mock(side_effect=OSError)), "No Dask scheduler")):
        monkeypatch.setitem(sys.modules, "distributed", dask)
        with pytest.raises(InputError, match=cause):
            run_batch(batch, scheduler="pretend")


def test_a_worker_of_another_version_gives_no_score(batch):
    found = batching.examine(ParticipantFiles("P0", (batch.folder / "P0.npz",)), batch, "0.1")
    assert "Install 0.1 there" in found.problem and not found.scores
