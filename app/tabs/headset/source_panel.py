"""The source chooser, wired to the headset."""

from dataclasses import replace
from pathlib import Path

from ....pipeline.acquire.sources.addresses import Address
from ....pipeline.acquire.sources.boards import boards
from ....pipeline.acquire.sources.source import Device
from ....pipeline.acquire.sources.streams import Stream, find_streams
from ....pipeline.sitting.state import Activity, Connection
from ....widgets.basics import without_flags
from ....widgets.sitting.source_chooser import SourceChooser
from ...dialogs.opening import KINDS
from ...services.messages import ask_to_open
from ...services.settings import remembered
from ...sitting.driver import Driver


class SourcePanel(SourceChooser):
    def __init__(self, driver: Driver) -> None:
        super().__init__(lambda board: remembered(f"boards/{board}", dict))
        self._driver, self._headset, self._jobs = driver, driver.headset, driver.jobs
        self._shown: Address | None = None
        self.kind_chosen.connect(self._list_boards)
        self.search_requested.connect(self._search)
        self.file_requested.connect(self._choose_file)
        self.speed_chosen.connect(self._headset.set_speed)
        self.disconnect_requested.connect(self._headset.release)
        for signal in (driver.changed, self._headset.changed):
            signal.connect(self._refresh)
        self._refresh()

    def chosen_address(self) -> Address:
        """A file that is open is replayed with the rate, units and names that it was opened with."""
        address = self.address()
        same = [each for each in self._driver.workspace.recordings if each.path == Path(address.target)]
        return replace(address, settings=dict(same[0].answers)) if same and address.kind == "replay" else address

    def _refresh(self) -> None:
        headset, device = self._headset, self._headset.device
        if headset.address is not self._shown:
            self._shown = headset.address
            self.set_address(headset.address)
        state = self._driver.state
        self.show_state(
            _described(device) if device else "",
            connected=state.connection != Connection.NONE,
            locked=state.activity != Activity.NOTHING,
            speed=headset.speed,
        )

    def _list_boards(self, kind: str) -> None:
        if kind == "brainflow" and not self.board.count():
            self._jobs.start("Listing headsets", boards, self.set_boards, key=self.board)
            self._search()

    def _search(self) -> None:
        if self.kind.currentData() == "lsl":
            self._jobs.start("Looking for streams", find_streams, self._found, key=self.stream)
        else:
            self._jobs.start("Listing serial ports", _serial_ports, self.set_ports, key=self.port)

    def _found(self, streams: list[Stream]) -> None:
        self.stream_form.set_streams(streams)
        if not streams:
            self.state.setText("No stream was found. Start the headset's LSL program, then try again.")
        elif any(each.settings_among(streams) for each in streams):
            self.state.setText("Some streams share a name. Make sure that you choose this participant's.")
        else:
            self.state.setText("")
        self.state.setVisible(bool(self.state.text()))

    def _choose_file(self) -> None:
        if paths := ask_to_open(self, "Replay a recording", KINDS):
            self.set_file(str(paths[0]))


def _described(device: Device) -> str:
    lines = [f"{device.name}: {len(device.channels)} channels at {device.sfreq:g} Hz"]
    if device.identity:
        lines.append(f"From {device.identity}")
    if device.left_out:
        lines.append(f"Left out: {device.left_out}")
    if device.caution:
        lines.append(without_flags(device.caution))
    return "\n".join(lines)


def _serial_ports() -> list[str]:
    try:
        from PySide6.QtSerialPort import QSerialPortInfo
    except ImportError:  # the port can still be typed
        return []
    ports = sorted(QSerialPortInfo.availablePorts(), key=lambda port: not port.hasVendorIdentifier())
    # BrainFlow wants COM3 on Windows and a path elsewhere; on macOS the cu. twin of each tty. port.
    names = [port.systemLocation().removeprefix("\\\\.\\") for port in ports]
    return [name for name in names if not name.startswith("/dev/tty.")]
