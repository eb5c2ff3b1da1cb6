"""No output replaces a recording, or a file of another kind."""

import pytest
from made_up import easy

from eegsieve.pipeline import InputError
from eegsieve.pipeline.acquire.protocol import load_protocol
from eegsieve.pipeline.acquire.sources.simulator import simulate
from eegsieve.pipeline.base.tables import Table
from eegsieve.pipeline.files.export.recordings import save_recording
from eegsieve.pipeline.files.export.trials import save_trials
from eegsieve.pipeline.model.training import train_model

SAMPLES = "Time (s),C3,C4\n" + "".join(f"{i / 100},{i % 7},-{i % 5}.5\n" for i in range(300))
WRITERS = {
    "table.csv": Table(["Method", "Accuracy"], [["csp", 0.5]]).save,
    "other table.csv": Table(["Electrodes", "Accuracy"], [[2, 0.5]]).save,
    "page.csv": Table(["Time (s)", "C3", "C4"], [[0.0, 1.0, 2.0]]).save,
    "trials.csv": lambda path: save_trials(easy(per_class=4), path),
    "trials.npz": lambda path: save_trials(easy(per_class=4), path),
    "run.edf": lambda path: save_recording(simulate(per_class=1), path),
    "model.eegsieve": lambda path: train_model(easy(per_class=6), "csp").save(path),
    "protocol.json": load_protocol("left-right").save,
}
RESULTS = ("table.csv", "other table.csv", "model.eegsieve", "protocol.json")


@pytest.mark.parametrize("new", WRITERS)
def test_only_an_earlier_result_of_the_same_kind_is_replaced(tmp_path, new):
    contents = {"a user's recording": SAMPLES.encode(), "a sidecar": b'{"format": "eegsieve-recording"}'}
    for name, write in WRITERS.items():
        write(tmp_path / name)
        contents[name] = (tmp_path / name).read_bytes()
    for old, content in contents.items():
        (path := tmp_path / f"again {new}").write_bytes(content)
        if old == new and new in RESULTS:
            WRITERS[new](path)
        else:
            with pytest.raises(InputError, match="left alone"):
                WRITERS[new](path)
            assert path.read_bytes() == content


def test_compare_leaves_the_first_of_a_glob_alone(cli, tmp_path):
    for seed in range(3):
        save_trials(easy(per_class=5, seed=seed), tmp_path / f"{seed}.csv")
    before = (tmp_path / "0.csv").read_bytes()
    ran = cli("compare", "--methods", "csp", "--csv", *sorted(tmp_path.glob("*.csv")))
    assert ran.status == 2 and (tmp_path / "0.csv").read_bytes() == before
    for methods in ("csp", "csp,bandpower"):
        assert cli("compare", tmp_path / "0.csv", "--methods", methods, "--csv", tmp_path / "out.csv").status == 0
