"""What takes the samples of a running source."""

import numpy as np

from .cues import Cue


class Listener:
    """Takes the samples, on the acquisition thread. It counts them from when it joined."""

    done = False  # set to leave
    cue: Cue | None = None  # what it asks of the participant

    def feed(self, values: np.ndarray) -> None: ...

    def bridged(self, sample: int, count: int) -> None:
        """These samples, which were just fed, stand in for a short loss. They spoil nothing."""

    def gap(self, sample: int, until: int) -> None:
        """Samples were lost before `sample`, and any time that was stamped up to `until` is in doubt."""

    def doubt(self, is_in_doubt: bool) -> None:
        """While this holds, a moment may be stamped some hundredths of a second from its place in the signal."""

    def tick(self, now: int) -> None:
        """The device is measuring sample `now`, which may not have arrived."""

    def due(self) -> int | None:
        """The sample at which it next has something to do."""

    def stalled(self, stalled: bool) -> None: ...

    def end(self, cause: Exception | None) -> None:
        """The last call, when the listener did not leave by itself."""
