"""Libraries that are not made for every computer. EEG Sieve installs without them, and says so when one is wanted."""

from importlib.util import find_spec

from .errors import InputError

# By module: what it is for, its package, and where that can be had.
OPTIONAL = {
    "mne_lsl": ("LSL", "mne-lsl", "It is not made for Intel Macs, or for the ARM build of Python on Windows."),
    "pymatreader": ("Reading MATLAB and EEGLAB files", "pymatreader", "It is made for Python 3.11 to 3.14."),
    "onnx": ("ONNX export", "onnx", "On a Mac it needs macOS 13."),
}


def require(module: str) -> None:
    """Raises an InputError if that one of OPTIONAL is not installed."""
    if find_spec(module) is None:
        purpose, package, where = OPTIONAL[module]
        raise InputError(
            f"{purpose} needs the package {package}, which is not installed. {where} "
            f"Start the launcher with a Python that has it, or run `pip install {package}`."
        )
