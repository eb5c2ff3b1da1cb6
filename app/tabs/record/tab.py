"""Record: from a connected source to a run on disk and in the data panel."""

from ....pipeline.sitting.state import Activity, Aim
from ....widgets.basics import column, panel
from ...sitting.driver import Driver
from ..headset.signal_view import SignalView
from ..headset.tab import HeadsetTab, heading
from .checks import ChecksPanel
from .protocols import ProtocolPanel


class RecordTab(HeadsetTab):
    def __init__(self, driver: Driver) -> None:
        super().__init__(driver, Aim.RECORD, Activity.RECORDING, "Traces and checks")
        self.checks, self.protocols = ChecksPanel(driver), ProtocolPanel(driver)
        self.signal = SignalView(driver, self.participant_view())
        checks = panel(column(heading("Electrodes"), self.checks))
        self.lay_out([heading("Headset"), self.source, heading("Road"), self.protocols], [self.signal], checks)
        self.more.add(self.protocols.buttons, self.signal.details)
        self.more.toggled.connect(self.signal.make_room_for_traces)
        self.signal.make_room_for_traces(self.more.isChecked())
