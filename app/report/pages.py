"""Text, tables and widgets flowing down A4 pages. All text is plain text."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from PySide6.QtCore import QIODevice, QMarginsF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontInfo, QPageLayout, QPageSize, QPainter, QPdfWriter, QPicture
from PySide6.QtWidgets import QApplication, QWidget

from ...pipeline.base.tables import Table, shown
from ...widgets import theme
from ...widgets.painting import LEFT, RIGHT, faded, write
from ..services.figures import draw_widget, light_scheme

_EMS = 62  # across the page, which makes the text about 8.5 points whatever the screen's font is
_WRAPPED = Qt.TextFlag.TextWordWrap | Qt.AlignmentFlag.AlignAbsolute


OnGuiThread = Callable[[Callable[[], QPicture]], QPicture]


class Pages:
    """Lengths are in the screen's pixels, so that widgets look as they do there. `line` is one of text."""

    def __init__(self, device: QIODevice, title: str, footer: str, on_gui_thread: OnGuiThread) -> None:
        self._on_gui_thread = on_gui_thread
        self._font = QApplication.font()
        self._font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        self._writer, self._footer = _writer(device, title), footer
        self.painter = QPainter(self._writer)
        self.width = _EMS * QFontInfo(self._font).pixelSize()
        scale = self._writer.width() / self.width
        self.painter.scale(scale, scale)
        self.painter.setLayoutDirection(Qt.LayoutDirection.LeftToRight)
        self._style()
        self.line = self.painter.fontMetrics().height()
        self._bottom = self._writer.height() / scale - 2 * self.line
        self._y, self.count = 0.0, 1

    def close(self) -> None:
        self._draw_footer()
        self.painter.end()

    def heading(self, text: str, scale: float = 1.25, keep: float = 4) -> None:
        """It stays on one page with the next `keep` lines."""
        if self._y:
            self._y += self.line
        self._make_room((keep + 2) * self.line)
        self.text(text, bold=True, scale=scale)

    def text(self, text: str, *, bold: bool = False, muted: bool = False, scale: float = 1) -> None:
        self._style(bold, scale, theme.on_paper("muted") if muted else None)
        box = self._take(self._height(text, self.width), gap=0.4)
        self.painter.drawText(box, self._flags(text, self.width), text)

    def notice(self, title: str, text: str, mood: str) -> None:
        colour = theme.on_paper(mood)
        margin, inner = 0.4 * self.line, self.width - 1.4 * self.line
        self._style(bold=True, scale=1.15)
        top = self._height(title, inner) + 2 if title else 0
        self._style()
        box = self._take(top + self._height(text, inner) + 2 * margin, gap=0.35)
        self.painter.fillRect(box, faded(colour, 0.1))
        self.painter.fillRect(QRectF(0, box.top(), 3, box.height()), colour)
        box = QRectF(self.line, box.top() + margin, inner, box.height())
        self.painter.drawText(box.translated(0, top), self._flags(text, inner), text)
        self._style(bold=True, scale=1.15)
        self.painter.drawText(box, _WRAPPED, title)

    def warning(self, text: str) -> None:
        self.notice("", f"Warning: {text}", "warn")

    def table(self, table: Table, shares: Sequence[float], numbers: Sequence[int] = (), span: float = 1) -> None:
        """`shares` are relative widths, and `numbers` the columns set to the right. A cell may be a painter."""
        widths = [self.width * min(span, 1) * share / sum(shares) for share in shares]
        self._make_room(3 * self.line)
        self._row(table.columns, widths, numbers, head=True)
        for row in table.rows:
            if self._make_room(self._row_height(row, widths, head=False)):
                self._row(table.columns, widths, numbers, head=True)
            self._row(row, widths, numbers, head=False)
        self._y += 0.5 * self.line

    def widget(self, make: Callable[[], QWidget], lines: float) -> None:
        """Only the widget itself is made and drawn on the GUI thread."""
        box = self._take(lines * self.line, gap=0.3)
        picture = self._on_gui_thread(lambda: _picture_of(make, box.size().toSize()))
        with self._saved():
            self.painter.translate(box.topLeft())
            self._style()
            picture.play(self.painter)

    def _row_height(self, cells: Sequence[object], widths: Sequence[float], head: bool) -> float:
        self._style(bold=head, scale=0.92)
        texts = ("x" if callable(cell) else shown(cell) for cell in cells)
        return max(self._height(text, width - 6) for text, width in zip(texts, widths, strict=True)) + 4

    def _row(self, cells: Sequence[object], widths: Sequence[float], numbers: Sequence[int], head: bool) -> None:
        box, left = self._take(self._row_height(cells, widths, head)), 0.0
        for column, (cell, width) in enumerate(zip(cells, widths, strict=True)):
            place, left = QRectF(left, box.top(), width, box.height()), left + width
            if callable(cell):
                with self._saved():
                    cell(self.painter, place)
            else:
                side = Qt.AlignmentFlag.AlignRight if column in numbers else Qt.AlignmentFlag.AlignLeft
                side |= Qt.AlignmentFlag.AlignBottom if head else Qt.AlignmentFlag.AlignTop
                self.painter.drawText(
                    place.adjusted(3, 2, -3, -2), self._flags(shown(cell), width - 6) | side, shown(cell)
                )
        self.painter.fillRect(
            QRectF(0, box.bottom(), sum(widths), 0.6), faded(theme.on_paper("ink"), 0.7 if head else 0.12)
        )

    def _flags(self, text: str, width: float) -> int:
        """Lines break between words, unless one word alone is too long."""
        widest = max(map(self.painter.fontMetrics().horizontalAdvance, text.split()), default=0)
        return _WRAPPED if widest <= width else Qt.TextFlag.TextWrapAnywhere | Qt.AlignmentFlag.AlignAbsolute

    def _height(self, text: str, width: float) -> float:
        return self.painter.boundingRect(QRectF(0, 0, width, 0), self._flags(text, width), text or " ").height()

    def _take(self, height: float, gap: float = 0) -> QRectF:
        self._make_room(height)
        box = QRectF(0, self._y, self.width, height)
        self._y += height + gap * self.line
        return box

    def _make_room(self, height: float) -> bool:
        """Whether that took a new page."""
        if not self._y or self._y + height <= self._bottom:
            return False
        self._draw_footer()
        self._writer.newPage()
        self._y, self.count = 0.0, self.count + 1
        return True

    def _draw_footer(self) -> None:
        with self._saved():
            self._style(scale=0.85, colour=theme.on_paper("muted"))
            box = QRectF(0, self._bottom + self.line, self.width, self.line)
            write(self.painter, box.adjusted(0, 0, -5 * self.line, 0), self._footer, LEFT, theme.on_paper("muted"))
            write(self.painter, box, f"Page {self.count}", RIGHT, theme.on_paper("muted"))

    def _style(self, bold: bool = False, scale: float = 1, colour: QColor | None = None) -> None:
        font = QFont(self._font)
        font.setBold(bold)
        font.setPointSizeF(font.pointSizeF() * scale)
        self.painter.setFont(font)
        self.painter.setPen(colour or theme.on_paper("ink"))

    @contextmanager
    def _saved(self) -> Iterator[None]:
        self.painter.save()
        try:
            yield
        finally:
            self.painter.restore()


def _picture_of(make: Callable[[], QWidget], size: QSize) -> QPicture:
    picture = QPicture()
    with light_scheme():
        widget = make()
        widget.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        widget.setFixedSize(size)
        widget.show()
        QApplication.sendPostedEvents(widget)
        with QPainter(picture) as painter:
            draw_widget(painter, widget)
        widget.close()
        widget.deleteLater()
    return picture


def _writer(device: QIODevice, title: str) -> QPdfWriter:
    writer = QPdfWriter(device)
    writer.setTitle(title)
    writer.setCreator("EEG Sieve")
    writer.setResolution(round(QApplication.primaryScreen().logicalDotsPerInchY()))
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF(16, 15, 16, 12), QPageLayout.Unit.Millimeter)
    return writer
