"""Finding LSL streams, and telling namesakes apart. The network is searched only when the user asks."""

import ctypes
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any

from ...base.errors import InputError
from ...base.optional import require
from ...files.channel_roles import Role, role_of
from ...files.text import decoded
from .source import Namesake

IDENTITY = ("source_id", "host", "uid")  # the settings that choose among namesakes
_LIST_SECONDS = 2.0
_SEARCH_SECONDS = 1.25  # liblsl asks its known peers only after half a second
_SEARCHES = 4
_MOST = 1024


@dataclass(frozen=True)
class Stream:
    name: str
    kind: str  # LSL's type, such as EEG or PPG
    source_id: str  # the device, if the sender says
    host: str
    uid: str  # new each time that the sender starts
    handle: Any = field(default=None, compare=False, repr=False)

    @property
    def origin(self) -> str:
        return f"{self.source_id or 'a sender'} on {self.host}"

    def settings_among(self, streams: Sequence["Stream"]) -> dict[str, str]:
        """The fewest settings that tell it from its namesakes; none if it has none."""
        rivals, settings = [each for each in streams if each.name == self.name and each != self], {}
        for key in IDENTITY:
            value = getattr(self, key)
            if value and any(getattr(rival, key) != value for rival in rivals):
                settings[key] = value
                rivals = [rival for rival in rivals if getattr(rival, key) == value]
        return settings


def find_streams() -> list[Stream]:
    """The streams of regular samples that can be reached, those most likely to be EEG first."""
    return _likeliest(resolve(_LIST_SECONDS))


class StreamFinder:
    """Finds the stream that the user means, and from then on only that one."""

    def __init__(self, name: str, wanted: Mapping[str, str]) -> None:
        self._name, self._wanted = name, dict(wanted)
        self._strangers: set[str] = set()  # the uids of namesakes, which may be alike in all else
        self._found: Stream | None = None

    def find(self) -> Stream:
        namesakes: list[Stream] = []
        for _ in range(_SEARCHES):
            namesakes = _likeliest([each for each in resolve(_SEARCH_SECONDS) if each.name == self._name])
            fitting = [each for each in namesakes if self._fits(each)]
            fitting = [each for each in fitting if each.uid == self._wanted.get("uid")] or fitting
            if len(fitting) > 1:
                raise InputError(self._which(fitting))
            if fitting:
                return self._pinned(fitting[0], namesakes)
        if successor := self._successor_among(namesakes):
            raise successor
        if namesakes:
            raise InputError(
                f"The stream {self._name} that was chosen is not there. The one from {namesakes[0].origin} may be "
                "another person's. Start the chosen headset's program, or find the streams and choose anew."
            )
        raise InputError(
            f"There is no LSL stream of samples called {self._name}. "
            "Start the program that sends it, and let it through the firewall."
        )

    def _fits(self, stream: Stream) -> bool:
        same = all(getattr(stream, key) == value for key, value in self._wanted.items() if key != "uid")
        return same and stream.uid not in self._strangers

    def _successor_among(self, namesakes: Sequence[Stream]) -> Namesake | None:
        """pylsl makes up a new source id at each start, so a restarted sender looks like another person's."""
        if (gone := self._found) is None:
            return None
        new = [each for each in namesakes if each.uid not in self._strangers]
        new = [each for each in new if each.host == gone.host] or new
        if len(new) != 1:
            return None
        if new[0].host == gone.host:
            how = "on the same computer, under another source id. Its program may have been restarted, or it"
        else:
            how = f"on another computer than {gone.host}. It"
        return Namesake(
            f"The stream {self._name} has gone, and one of that name has appeared {how} may be another person's. "
            f"It is from {new[0].origin}.",
            partial(self._pinned, new[0], namesakes),
        )

    def _pinned(self, stream: Stream, namesakes: Sequence[Stream]) -> Stream:
        self._found = stream
        self._wanted = {key: getattr(stream, key) for key in ("kind", *IDENTITY)}
        self._strangers |= {each.uid for each in namesakes if each != stream}
        return stream

    def _which(self, streams: Sequence[Stream]) -> str:
        choices = [
            each.origin + "".join(f" (--device {key}={value})" for key, value in each.settings_among(streams).items())
            for each in streams
        ]
        return (
            f"{len(streams)} streams are called {self._name}, and may be different people's. "
            f"Find the streams and choose one: {'; '.join(choices)}."
        )


def _likeliest(streams: Sequence[Stream]) -> list[Stream]:
    """One device may send its pulse and its motion under the name of its EEG. Those are left out."""

    def doubt(stream: Stream) -> int:
        if stream.kind.casefold() == "eeg":
            return 0
        return 1 if role_of(stream.kind) is Role.EEG else 2

    def has_better(stream: Stream) -> bool:
        return any(other.name == stream.name and doubt(other) < doubt(stream) for other in streams)

    kept = [stream for stream in streams if not has_better(stream)]
    return sorted(kept, key=lambda stream: (doubt(stream), stream.name, stream.origin, stream.uid))


def resolve(seconds: float) -> list[Stream]:
    """MNE-LSL's own search merges streams that differ only in their host, as those of two OpenBCI GUIs do."""
    library, handles = lsl_library(), (ctypes.c_void_p * _MOST)()
    count = library.load_liblsl.lib.lsl_resolve_all(ctypes.byref(handles), _MOST, ctypes.c_double(seconds))
    found = [_description_type()(handle) for handle in handles[: max(count, 0)]]
    signals = [each for each in found if each.sfreq > 0 and each.dtype != "string"]
    return list({Stream(each.name, each.stype, each.source_id, each.hostname, each.uid, each) for each in signals})


@cache
def _description_type() -> type:
    """MNE-LSL takes all text for UTF-8, but a sender on Windows may use its code page. Inlets read the name too."""
    library = lsl_library()

    def text(getter: str) -> property:
        return property(lambda described: decoded(getattr(library.load_liblsl.lib, getter)(described._obj)))

    class Description(library.stream_info._BaseStreamInfo):
        name = text("lsl_get_name")
        stype = text("lsl_get_type")
        source_id = text("lsl_get_source_id")
        hostname = text("lsl_get_hostname")

    return Description


def child_text(element: Any, name: str) -> str:
    """A value in a stream's description, which may be in a code page too."""
    return decoded(lsl_library().load_liblsl.lib.lsl_child_value_n(element.e, name.encode()))


def lsl_library() -> Any:
    require("mne_lsl")
    try:
        from mne_lsl import lsl
    except (ImportError, OSError, RuntimeError) as error:
        raise InputError(
            "The LSL library cannot be loaded. Install it again with `pip install --force-reinstall mne-lsl`."
        ) from error
    return lsl
