"""A pylsl sender, which makes up a new source id each time that it starts, on the stand-ins' pretend network."""

from stand_ins import DEVICES, Wearer, plug_in

from eegsieve.pipeline.acquire.sources import streams


class Sender:
    def __init__(self, monkeypatch):
        self.wearer = Wearer(DEVICES["OpenBCI GUI"], 0)
        self.address = self.wearer.kind.address
        plug_in(monkeypatch, self.wearer)
        self.network = [self.stream("-4294")]
        monkeypatch.setattr(streams, "resolve", lambda seconds: list(self.network))

    def stream(self, source_id, host="lab"):
        return streams.Stream(self.address.target, "EEG", source_id, host, f"uid {source_id}", "EEG")
