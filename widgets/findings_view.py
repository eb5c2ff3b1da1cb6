"""An experiment's tables and charts, one at a time."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QPalette, QPixmap, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QLabel, QScrollArea, QStackedWidget, QWidget

from ..pipeline.base.errors import Notice
from ..pipeline.base.tables import Table
from ..pipeline.evaluate.experiments import Chart, Finding
from ..pipeline.evaluate.experiments.drawing import Look
from . import theme
from .basics import column, plain_tip, row
from .pickers import narrow_combo
from .table_view import TableView

_SETTLING = 80  # ms without a change of size
_DOTS_PER_INCH = 96


class ChartView(QScrollArea):
    """Drawing is slow, so this asks for its picture, and shows it when it comes."""

    wanted = Signal(object, object)  # the Chart, and the Look that fits

    def __init__(self) -> None:
        super().__init__()
        self.chart: Chart | None = None
        self.picture = QLabel()
        self._settling = QTimer(self, singleShot=True, interval=_SETTLING)
        self._settling.timeout.connect(self._ask)
        self._asked: tuple[Chart, Look] | None = None
        self.setWidget(self.picture)
        self.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setBackgroundRole(QPalette.ColorRole.Base)

    def set_chart(self, chart: Chart) -> None:
        if self.chart is None or chart.title != self.chart.title:
            self.picture.clear()
        self.chart = chart
        self.setAccessibleName(f"{chart.title}. {chart.caption}")
        self._ask()

    def show_picture(self, png: bytes) -> None:
        pixmap = QPixmap()
        pixmap.loadFromData(png)
        pixmap.setDevicePixelRatio(self.devicePixelRatioF())
        self.picture.setPixmap(pixmap)
        self.picture.adjustSize()

    def event(self, event: QEvent) -> bool:
        changed = isinstance(event, QResizeEvent | QShowEvent) or event.type() == QEvent.Type.PaletteChange
        if changed and getattr(self, "chart", None):
            self._settling.start()
        return super().event(event)

    def _ask(self) -> None:
        if self.chart is None or not self.isVisible():
            return
        room = self.maximumViewportSize()
        look = Look(
            (max(room.width() - 2, 420) / _DOTS_PER_INCH, max(room.height() - 2, 260) / _DOTS_PER_INCH),
            _DOTS_PER_INCH * self.devicePixelRatioF(),
            *(colour.name() for colour in (theme.paper(), theme.ink(), theme.muted())),
            colours=_colours(self.chart),
            warned=False,
        )
        if (self.chart, look) != self._asked or self.picture.pixmap().isNull():
            self._asked = self.chart, look
            self.wanted.emit(self.chart, look)


def _colours(chart: Chart) -> tuple[str, ...]:
    if chart.kind == "tree":
        theme.keep_apart(classes := list(map(str, chart.x)))
        return tuple(theme.class_colour(name).name() for name in classes)
    return tuple(QColor(colour).lighter(125 if theme.is_dark() else 100).name() for colour in Look.colours)


class FindingsView(QWidget):
    def __init__(self, *before: QWidget) -> None:
        """`before` go to the left of the list of titles."""
        super().__init__()
        self._shown: dict[str, Table | Chart] = {}
        self.titles, self.table, self.chart = narrow_combo("Table or figure"), TableView(sortable=False), ChartView()
        self.titles.setMaxVisibleItems(20)
        self.titles.currentIndexChanged.connect(self._show)
        self._pages = QStackedWidget()
        for page in (self.table, self.chart):
            self._pages.addWidget(page)
        choosing = row(*before, self.titles, shares={self.titles: 1})
        self.setLayout(column(choosing, self._pages, margins=0))
        self._show()

    @property
    def current(self) -> Table | Chart | None:
        return self._shown.get(self.titles.currentData())

    def set_findings(self, findings: Sequence[Finding]) -> None:
        """What is in view stays in view, if it is still among them."""
        before, shown = self.current, {found.title: found for found in findings if not isinstance(found, Notice)}
        self.titles.blockSignals(True)
        if list(shown)[: len(self._shown)] != list(self._shown):
            self.titles.clear()
        for title in list(shown)[self.titles.count() :]:
            self.titles.addItem(f"{'Figure' if isinstance(shown[title], Chart) else 'Table'}: {title}", title)
        self.titles.blockSignals(False)
        self._shown = shown
        if self.current is not before:
            self._show()

    def _show(self) -> None:
        found = self.current
        self.titles.setEnabled(found is not None)
        self.titles.setToolTip(plain_tip(found.title if found else ""))
        self._pages.setCurrentWidget(self.chart if isinstance(found, Chart) else self.table)
        if isinstance(found, Chart):
            self.chart.set_chart(found)
        else:
            self.table.set_table(found or Table([""], []))
