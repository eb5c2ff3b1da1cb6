"""How well a switch does on real people, and how fast it is.

python tests/benchmarks/bench_control.py FOLDER
"""

import sys
import time
from pathlib import Path

import numpy as np

from eegsieve.pipeline import read
from eegsieve.pipeline.acquire.sources.simulator import SimulatedPerson, Traits, simulate
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.live.decider import Decider
from eegsieve.pipeline.live.replaying import replay_recordings
from eegsieve.pipeline.live.switch.training import train_switch

GRASP = Selection({"OVTK_GDF_Right": "grasp", "OVTK_GDF_Tongue": "rest"}, window=(0.5, 4))
HANDS = Selection({"T0": "rest", "T1": "left", "T2": "right"}, window=(0.5, 4))
FIGURES = ("hit_rate", "false_per_minute", "delay", "available", "random_hit_rate")


def each_in_turn(runs, selection):
    """Every run's figures after training on the others, and the seconds that replaying took."""
    rows = []
    for run in runs:
        model = train_switch([other for other in runs if other is not run], selection, "rest").model
        start = time.perf_counter()
        summary = replay_recordings(model, [run], Selection()).summary()
        rows.append([*(summary[key] for key in FIGURES), run.seconds / (time.perf_counter() - start)])
    return np.array(rows, dtype=float)


def show(name, rows):
    print(f"{name:<22}" + "".join(f"{value:>12.2f}" for value in np.nanmean(rows, axis=0)), flush=True)


def speed(data):
    runs = [read(path) for path in sorted(data.glob("switch/P01*"))]
    start = time.perf_counter()
    train_switch(runs, GRASP, "rest")
    print(f"Training on four runs: {time.perf_counter() - start:.1f} s")
    traits = Traits(read(data / "eegmmidb" / "S001R04.edf").channels, 250.0, effect=0.6)
    model = train_switch([simulate(("grasp", "rest"), 10, traits)], Selection(), "rest").model
    decider, steps = Decider(model, traits.channels, 250.0), []
    for values in np.split(SimulatedPerson(traits, 1).emit(62 * 2000), 2000, axis=1):
        start = time.perf_counter()
        decider.feed(values)
        steps.append(1000 * (time.perf_counter() - start))
    mean, median, slow = np.mean(steps), *np.percentile(steps, [50, 99])
    print(f"A step on 64 channels: {mean:.1f} ms on average; median {median:.1f}, 99th percentile {slow:.1f}")


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    speed(folder)
    if "--speed" not in sys.argv:
        print(
            " " * 22
            + "".join(f"{name:>12}" for name in ("hits", "false/min", "delay", "available", "random", "× real"))
        )
        people = {}
        for code in sorted({path.name[:3] for path in folder.glob("switch/*.edf")}):
            people[code] = each_in_turn([read(path) for path in sorted(folder.glob(f"switch/{code}*"))], GRASP)
            show(code, people[code])
        show("switch, mean", [np.nanmean(rows, axis=0) for rows in people.values()])
        paths = (
            [folder / "eegmmidb" / f"S{person:03}R{run:02}.edf" for run in (4, 8, 12)] for person in range(1, 24, 2)
        )
        hands = np.array([each_in_turn(list(map(read, some)), HANDS) for some in paths])
        show("eegmmidb, mean", np.vstack(hands))
        show("eegmmidb, run 12", hands[:, 2])
        print("Available on run 12, by person:", hands[:, 2, 3].round(2))
