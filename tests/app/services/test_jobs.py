import threading

from eegsieve.pipeline.base.errors import InputError


def test_work_runs_elsewhere_and_its_results_come_here(jobs, settle):
    seen = []

    def work():
        yield threading.current_thread()
        raise InputError("Not that.")

    jobs.start(
        "Working",
        work,
        lambda worker: seen.append(worker is not threading.current_thread()),
        refused=lambda error: seen.append(str(error)),
        ended=lambda: seen.append("ended"),
    )
    settle()
    assert seen == [True, "Not that.", "ended"]


def test_a_refusal_on_the_gui_thread_reaches_the_job_that_waits_for_it(jobs, settle):
    def refuse():
        raise InputError("Not here.")

    seen = []
    jobs.start("Drawing", lambda: jobs.on_gui_thread(refuse), refused=lambda error: seen.append(str(error)))
    settle()
    assert seen == ["Not here."]


def test_a_newer_job_silences_an_older_one_with_its_key(jobs, settle):
    seen, go = [], threading.Event()
    jobs.start("Old", lambda: go.wait(30) and "old", seen.append, ended=lambda: seen.append("old ended"), key=1)
    jobs.start("New", lambda: "new", seen.append, key=1)
    go.set()
    settle()
    assert seen == ["new"]
