"""What marks exported recordings, trials and features, for the code that writes them and the code that reads them."""

from pathlib import Path

from ..base.errors import InputError

FORMAT = 1  # of the .npz files
ELECTRODE_MARK = "electrode (EEG Sieve)"  # in EDF and FIF, so that a channel of any name opens again as EEG
FEATURES_MARK = "reduction fitted on"  # the heading of a column in the CSV


def exported_features(path: Path) -> InputError:
    return InputError(f"{path.name} holds exported features, not EEG. Open the recording that they came from.")
