"""Commands as LSL markers, for other programs to act on."""

import uuid

from ...acquire.sources.streams import lsl_library

MARKERS_NAME = "EEG Sieve commands"


class MarkerOutlet:
    """One marker for each command, holding its name."""

    def __init__(self) -> None:
        library = lsl_library()
        self._outlet = library.StreamOutlet(
            library.StreamInfo(MARKERS_NAME, "Markers", 1, 0.0, "string", uuid.uuid4().hex)
        )

    def send(self, command: str) -> None:
        self._outlet.push_sample([command])
