import numpy as np
import pytest
from eeg_files import codes, noise

from eegsieve.pipeline.files.reading import read

CELLS = "A A 1 + + 1 %20 %20 1 - - 1 % <BS> 1 No%20thanks n 1"
ROWS = ["lit/A+plus+space", "lit/minus+<BS>+No_thanks"]
COLUMNS = ["lit/A+minus", "lit/plus+<BS>", "lit/space+No_thanks"]
ORDER = [3, 1, 5, 2, 4]


def speller(path, targets, cells=CELLS, phases=True):
    """Two rows and three columns. Each letter has 200 samples, and each target is the codes that light it."""
    states = {name: np.zeros(200 * len(targets), int) for name in ("StimulusCode", "StimulusType", "PhaseInSequence")}
    for letter, target in enumerate(targets):
        states["PhaseInSequence"][200 * letter :][:200] = np.repeat([0, 1, 2, 3], [10, 40, 100, 50]) * phases
        for turn, code in enumerate(ORDER):
            lit = slice(200 * letter + 50 + 20 * turn, 200 * letter + 60 + 20 * turn)
            states["StimulusCode"][lit], states["StimulusType"][lit] = code, code in target
    slow = np.arange(200 * len(targets)) // 5
    states |= {"EyetrackerLeftEyeValidity": slow % 2, "Force": 40 + np.abs(slow % 40 - 20)}
    rest = "".join(f"{name} 8 0 {byte} 0\r\n" for byte, name in enumerate(states)) + (
        "Source int SamplingRate= 250\r\nSource list ChannelNames= 3 Cz Pz Oz\r\n"
        f"Application matrix TargetDefinitions= 6 {{ Display Enter Display%20Size }} {cells} // cells\r\n"
        "Application intlist NumMatrixColumns= 1 3 6 1 %\r\nApplication int NumMatrixRows= 2 6 0 %\r\n\r\n"
    )
    first = "HeaderLen= {:6} SourceCh= 3 StatevectorLen= 5\r\n"
    frames = np.zeros(len(slow), [("signal", "<i2", 3), ("states", "u1", 5)])
    frames["signal"], frames["states"] = noise(3, len(frames)).T, np.transpose(list(states.values()))
    path.write_bytes((first.format(len(first.format(0) + rest)) + rest).encode() + frames.tobytes())
    return read(path)


def choices(recording):
    return [(event.sample, event.label) for event in recording.events if event.label.startswith(("ask", "lit"))]


@pytest.mark.parametrize("phases", [True, False])
def test_each_letter_asks_for_its_target_and_each_flash_names_what_it_lights(tmp_path, phases):
    expected = []
    for letter, ask in enumerate(["ask/plus", "ask/minus", "ask"]):
        expected.append((200 * letter + (10 if phases else 50), ask))
        expected += [(200 * letter + 50 + 20 * turn, [*ROWS, *COLUMNS][code - 1]) for turn, code in enumerate(ORDER)]
    assert choices(speller(tmp_path / "a.dat", [(1, 4), (2, 3), ()], phases=phases)) == expected


def test_states_stay_events_unless_they_are_measurements(tmp_path):
    labels = speller(tmp_path / "a.dat", [(1, 4), (2, 3)]).event_counts()
    assert {label.split(":")[0] for label in labels if ":" in label} == {
        "StimulusCode",
        "StimulusType",
        "PhaseInSequence",
    }


@pytest.mark.parametrize(("target", "cells"), [((1, 2), CELLS), ((1, 4), "{ matrix 6 3 " + CELLS + " }")])
def test_other_groups_or_several_menus_give_no_false_choices(tmp_path, target, cells):
    recording = speller(tmp_path / "a.dat", [target], cells)
    assert (choices(recording), codes(recording)) == ([], ["events"])


@pytest.mark.parametrize(("name", "word"), [("eeg3_1.dat", "T3OF"), ("eeg3_2.dat", "6MK?")])
def test_bci2000s_own_files_ask_for_the_text_in_their_header(data, name, word):
    recording = read(data / "flashes" / "bci2000" / name)
    labels = [label for _, label in choices(recording)]
    assert [label for label in labels if label.startswith("ask")] == [f"ask/{letter}" for letter in word]
    assert len(labels) == 4 * 181 and labels.count("lit/A+B+C+D+E+F") == 60
    assert not any("Eye" in label for label in recording.event_counts())
