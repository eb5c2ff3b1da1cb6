"""How large a file may be, and what is said of one that is damaged."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..base.errors import InputError

MAX_CHANNELS = 1024
MAX_HOURS = 48
MIN_RATE, MAX_RATE = 20, 100_000
MAX_EVENTS = 1_000_000
MAX_BYTES = 2 << 30  # of what has to be held in memory: text, XDF, arrays and ready-cut trials


def can_time_by(sfreq: float) -> bool:
    """Whether events and losses can be placed at this rate. It may still be refused as none of EEG."""
    return 1 <= sfreq < 1e6


def check_channels(path: Path, count: int) -> None:
    if count > MAX_CHANNELS:
        raise InputError(
            f"{path.name} has {count} channels, and the limit is {MAX_CHANNELS}. Save it with fewer channels."
        )


def check_duration(path: Path, seconds: float) -> None:
    if seconds > MAX_HOURS * 3600:
        raise InputError(
            f"{path.name} lasts {seconds / 3600:.0f} hours, and the limit is {MAX_HOURS}. Save it in parts."
        )


def check_memory(path: Path, size: float) -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"{path.name} would take {size / 2**30:.1f} GB of memory, and the limit is {MAX_BYTES >> 30} GB. "
            "Save it in parts, or as EDF, BDF or BrainVision, which are read from the disk."
        )


def check_whole(path: Path, claimed: float) -> None:
    if claimed > (size := path.stat().st_size):
        raise damaged(path, f"its header promises {claimed:,.0f} bytes, but it holds {size:,}")


def damaged(path: Path, why: str) -> InputError:
    return InputError(f"{path.name} is damaged or incomplete: {why}. Copy or export it again.")


@contextmanager
def parsing(path: Path, kind: str) -> Iterator[None]:
    """Around another library's parser, which may fail in any way on a damaged file."""
    try:
        yield
    except InputError:
        raise
    except FileNotFoundError as error:
        missing = Path(error.filename).name if error.filename else str(error)
        raise InputError(
            f"{path.name} needs a file that is not there ({missing}). Keep a recording's files in one folder, "
            "under the names they were saved with."
        ) from error
    except Exception as error:
        reason = (str(error).strip().splitlines() or [type(error).__name__])[0][:160].rstrip(". ")
        raise damaged(path, f"it cannot be read as {kind} ({reason})") from error
