import argparse
import tempfile
from pathlib import Path

from ...pipeline.acquire.sources.simulator import simulate
from ...pipeline.base.errors import InputError
from ...pipeline.eeg.cutting import cut
from ...pipeline.eeg.marks import RUN_SHARE, are_among, marks_of
from ...pipeline.eeg.recording import Recording
from ...pipeline.eeg.selection import Selection
from ...pipeline.evaluate.comparison import compare_trials
from ...pipeline.files.export.recordings import save_recording
from ...pipeline.files.reading import read
from ...pipeline.methods.plan import Plan
from ...pipeline.model.training import model_from
from .compare import described
from .output import Outcome

_METHODS = ("auto", "tangent", "acsfc", "all-bands", "csp")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, metavar="DIR", help="for the recording and the model (default: temporary)")


def run(args: argparse.Namespace) -> Outcome:
    recording = simulate()
    comparison = compare_trials(cut([recording], Selection()), Plan(_METHODS))
    assert comparison.verdict
    folder = args.out or Path(tempfile.mkdtemp(prefix="eegsieve-demo-"))
    files = {"recording": folder / "simulated.edf", "model": folder / "simulated.eegsieve"}
    if not _holds(files["recording"], recording):
        save_recording(recording, files["recording"])
    model_from(comparison, comparison.verdict.method).save(files["model"])
    return Outcome(
        f"Simulated EEG: no person was recorded.\n\n{described(comparison)}\n\n"
        f"Saved {files['recording']} and {files['model']}.",
        {"simulated": True, **files, **comparison.summary()},
        comparison.warnings,
    )


def _holds(path: Path, recording: Recording) -> bool:
    """Whether an earlier demo wrote this very recording there."""
    try:
        return are_among(marks_of([read(path)]), marks_of([recording]), RUN_SHARE)
    except InputError:
        return False
