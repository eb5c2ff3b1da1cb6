import numpy as np
import pytest
from made_up import noise

from eegsieve.pipeline.acquire.sources.simulator import Traits, simulate
from eegsieve.pipeline.eeg.cutting import cut
from eegsieve.pipeline.eeg.montage import TEN_TWENTY
from eegsieve.pipeline.eeg.selection import Selection


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    paths = [tmp_path_factory.mktemp("people") / f"{seed}.npz" for seed in range(2)]
    for seed, path in enumerate(paths):
        traits = Traits(("F3", "F4", "C3", "C4", "O1", "O2"), 100, effect=0.6)
        trials = cut([simulate(per_class=15, traits=traits, seed=seed)], Selection())
        np.savez(path, X=trials.X, y=np.array(trials.classes)[trials.y], sfreq=100, channels=trials.channels)
    return paths


def test_from_the_budget_to_a_model_with_only_those_electrodes(cli, files, tmp_path):
    found = cli("electrodes", files[0], "--counts", "4,2", "--json").json
    assert [point["count"] for point in found["curve"]] == [2, 4]
    assert found["recommended"] == found["curve"][0]["channels"] == ["C3", "C4"]
    assert found["all"]["count"] == 6
    assert "--electrodes 2" in cli("electrodes", files[0], "--counts", "2").out
    trained = cli("train", files[0], "--channels", "C3,C4", "--out", tmp_path / "two.eegsieve", "--json").json
    assert trained["channels"] == ["C3", "C4"]


def test_a_library_is_filled_used_listed_and_emptied(cli, files, tmp_path):
    folder, model = tmp_path / "new" / "lab", tmp_path / "model.eegsieve"
    for code, path in zip(("P1", "P2"), files, strict=True):
        assert cli("library", "add", folder, path, "--participant", code, "--json").json["participant"] == code
    assert cli("library", "add", folder, files[0], "--participant", "P1").status == 2
    assert cli("library", "add", folder, files[0], "--participant", "P1", "--replace").status == 0
    assert "left (15), right (15)" in cli("library", "list", folder).out
    for command in (["compare", "--methods", "auto"], ["electrodes", "--counts", "2"], ["train", "--out", model]):
        warnings = cli(*command, files[0], "--library", folder, "--json").json["warnings"]
        assert [(w["code"], "P1" in w["message"]) for w in warnings] == [("library_same_person", True)]
    assert cli("library", "remove", folder, "--participant", "P2", "--json").json["removed"] == 1
    assert [e["participant"] for e in cli("library", "list", folder, "--json").json["entries"]] == ["P1"]
    assert cli("predict", model, files[1], "--json").json["accuracy"] > 0.85


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("electrodes FILE --counts two", "whole numbers"),
        ("electrodes FILE --counts 0", "1 or more"),
        ("electrodes FILE --band 30 8", "empty"),
        ("compare FILE --methods auto --library DIR", "no library"),
        ("library list DIR", "no library"),
        ("library add DIR FILE", "--participant"),
        ("library add DIR --participant P1", "nothing to add"),
        ("library add FILE FILE --participant P1", "Cannot write"),
        ("library remove DIR", "--participant"),
    ],
)
def test_bad_input_is_explained(cli, files, tmp_path, arguments, words):
    ran = cli(*({"FILE": files[0], "DIR": tmp_path / "none"}.get(word, word) for word in arguments.split()))
    assert ran.status == 2
    assert words in ran.err


@pytest.mark.parametrize("method", ["auto", "csp"])
def test_electrodes_found_in_noise_give_no_flattering_score(cli, tmp_path, method):
    trials = noise(40, TEN_TWENTY[3:], seed=2)
    np.savez(path := tmp_path / "noise.npz", X=trials.X, y=trials.y, sfreq=100, channels=trials.channels)
    (point,) = cli("electrodes", path, "--counts", "2", "--json").json["curve"]
    named, train = ",".join(point["channels"]), ("train", path, "--method", method, "--out", tmp_path / "m", "--json")
    by_name, by_count = cli(*train, "--channels", named).json, cli(*train, "--electrodes", "2").json
    (flattered,) = cli("compare", path, "--methods", method, "--channels", named, "--json").json["methods"]
    assert by_name["accuracy"] == by_count["accuracy"] != flattered["accuracy"]
    assert not by_name["beats_chance"]
    assert by_count["channels"] == point["channels"]
