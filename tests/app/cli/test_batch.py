import csv

import numpy as np
from eeg_files import NAMES, noise, write_edf, write_trials
from made_up_flashes import flash_run


def test_a_study_with_a_bad_file_and_a_bad_participant(cli, tmp_path):
    for seed, code in enumerate(["=P1", "P2"]):
        write_trials(tmp_path / "in" / f"{code}_a.npz", seed)
    for name in ("P2_b.npz", "P3_a.npz"):
        (tmp_path / "in" / name).write_text("not an array")
    out = tmp_path / "out"
    arguments = ("--pattern", "{participant}_*.npz", "--methods", "csp,tangent", "--out", out, "--jobs", 1)
    found = cli("batch", tmp_path / "in", *arguments, "--json").json
    alone = cli("compare", tmp_path / "in" / "P2_a.npz", "--methods", "csp,tangent", "--json").json
    accuracies = [row["accuracy"] for row in found["results"]]
    assert accuracies[2:] == [*(method["accuracy"] for method in alone["methods"]), None, None]
    said = " ".join(warning["message"] for warning in found["warnings"])
    assert all(words in said for words in ("P2_b.npz", "P3_a.npz", "P3 has no result"))
    rows = list(csv.DictReader((out / "results.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert (rows[0]["participant"], float(rows[0]["accuracy"]), len(rows)) == ("'=P1", accuracies[0], 6)
    assert (out / "accuracy.png").read_bytes().startswith(b"\x89PNG")
    assert "2 of 3 participants were done before" in cli("batch", tmp_path / "in", *arguments).out


def test_one_file_a_class(cli, tmp_path):
    for number in (1, 2, 3):
        np.savez(tmp_path / f"S1_{number}.npz", data=noise(3, 5000, number) * number, sfreq=250, channels=NAMES)
    arguments = ("--pattern", "S{participant}_{class}.npz", "--classes", "1=rest,2=sums", "--slice", 2)
    found = cli("batch", tmp_path, *arguments, "--methods", "tangent", "--out", tmp_path / "out", "--json").json
    assert (found["results"][0]["trials"], found["results"][0]["accuracy"]) == (20, 1)
    assert "time_confound" in [warning["code"] for warning in found["warnings"]]


def test_refusals(cli, tmp_path):
    write_trials(tmp_path / "in" / "P1_a.npz")
    pattern = ("--pattern", "{participant}_a.npz")
    for more, message in [
        ((), "names like P1_a.npz"),
        (("--pattern", "*.npz"), "{participant}"),
        ((*pattern, "--methods", "nope"), "no method"),
        ((*pattern, "--jobs", 0), "--jobs"),
        ((*pattern, "--classes", "x,y"), "no event x"),
    ]:
        refused = cli("batch", tmp_path / "in", "--out", tmp_path / "out", *more)
        assert refused.status == 2
        assert message in refused.err


def test_a_study_of_flashes_gets_their_methods_and_counts_each_class_alike(cli, tmp_path):
    run = flash_run(count=240)
    signals = [(name, values, run.sfreq, "uV") for name, values in zip(run.channels, run.read(), strict=True)]
    write_edf(tmp_path / "P1.edf", signals, [(event.sample / run.sfreq, None, event.label) for event in run.events])
    arguments = ("--pattern", "{participant}.edf", "--classes", "other,target", "--out", tmp_path / "out", "--jobs", 1)
    results = cli("batch", tmp_path, *arguments, "--json").json["results"]
    assert [row["method"] for row in results] == ["evoked", "xdawn", "toeplitz"]
    shown = cli("batch", tmp_path, *arguments).out.splitlines()[1].split()
    assert shown[1:4] == [f"{row['balanced_accuracy']:.3f}" for row in results]
