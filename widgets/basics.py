"""Small parts that every panel uses. They show text as it is, never as markup."""

import html
import re
from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import QEvent, QModelIndex, QPersistentModelIndex, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPaintEvent, QPalette, QPixmap
from PySide6.QtWidgets import (
    QBoxLayout,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from . import theme

Part = QWidget | QLayout | None  # None is a stretch
Shares = Mapping[Any, int] | None  # by part
Margins = int | tuple[int, int, int, int] | None  # pixels all round, or left, top, right and bottom
TYPING_PAUSE = 300  # ms without a key, after which what was typed is tried


def label(text: str = "", *, bold: bool = False, muted: bool = False, wrap: bool = False, scale: float = 1) -> QLabel:
    made = QLabel(text)
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setWordWrap(wrap)
    font = made.font()
    font.setBold(bold)
    font.setPointSizeF(font.pointSizeF() * scale)
    made.setFont(font)
    if muted:
        made.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    return made


def button(
    text: str, on_click: Callable[[], object] | None = None, tip: str = "", *, primary: bool = False
) -> QPushButton:
    made = QPushButton(text)
    made.setToolTip(plain_tip(tip))
    if on_click:
        made.clicked.connect(lambda: on_click())
    if primary:
        made.setStyleSheet(
            "QPushButton { font-weight: bold; padding: 5px 16px; border: 2px solid transparent;"
            " border-radius: 4px; background: #0b68b4; color: white }"
            "QPushButton:hover { background: #1f7ac4 } QPushButton:focus { border-color: #7dbcf5 }"
            "QPushButton:disabled { background: rgba(128, 128, 128, 60); color: #8a9099 }"
        )
    return made


def plain_tip(text: str) -> str:
    """Tool tips guess at markup, so escape the text. This also makes long ones wrap."""
    return f"<qt>{html.escape(text).replace(chr(10), '<br>')}</qt>" if text else ""


def without_flags(message: str) -> str:
    """The pipeline names the command line's option in brackets, which means nothing in the window."""
    return re.sub(r" \(--[^)]*\)", "", message)


def row(*parts: Part, shares: Shares = None, spacing: int | None = None, margins: Margins = None) -> QBoxLayout:
    """Side by side. `shares` says which parts take the spare room, and in what proportion."""
    return _filled(QHBoxLayout(), parts, shares, spacing, margins)


def column(*parts: Part, shares: Shares = None, spacing: int | None = None, margins: Margins = None) -> QBoxLayout:
    """One below the other, and otherwise like `row`."""
    return _filled(QVBoxLayout(), parts, shares, spacing, margins)


def panel(layout: QLayout, margin: int = 0) -> QWidget:
    """A plain widget around a layout."""
    made = QWidget()
    layout.setContentsMargins(margin, margin, margin, margin)
    made.setLayout(layout)
    return made


def _filled(
    layout: QBoxLayout, parts: tuple[Part, ...], shares: Shares, spacing: int | None, margins: Margins
) -> QBoxLayout:
    shares = shares or {}
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part, shares.get(part, 0))
        else:
            layout.addWidget(part, shares.get(part, 0))
    if spacing is not None:
        layout.setSpacing(spacing)
    if margins is not None:
        layout.setContentsMargins(*(margins if isinstance(margins, tuple) else [margins] * 4))
    return layout


def check_state(is_ticked: bool) -> Qt.CheckState:
    return Qt.CheckState.Checked if is_ticked else Qt.CheckState.Unchecked


def answer_buttons(dialog: QDialog, accepting: str = "Ok") -> QDialogButtonBox:
    """Cancel, and the standard button of this name, such as `Open` or `Save`."""
    kinds = QDialogButtonBox.StandardButton
    buttons = QDialogButtonBox(kinds[accepting] | kinds.Cancel)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    return buttons


class Dialog(QDialog):
    """It is deleted when it closes."""

    def __init__(self, parent: QWidget | None, title: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)


def swatch(colour: QColor) -> QIcon:
    pixmap = QPixmap(24, 24)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour)
        painter.drawEllipse(3, 3, 18, 18)
    icon = QIcon(pixmap)
    icon.addPixmap(pixmap, QIcon.Mode.Selected)
    return icon


class RoomyRows(QStyledItemDelegate):
    """A little air between the rows of a list."""

    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> QSize:
        return super().sizeHint(option, index) + QSize(0, 5)


class Banner(QWidget):
    """A tinted message with buttons beside it, or `stacked` below it. Hidden while it has nothing to say."""

    def __init__(self, *buttons: QWidget, stacked: bool = False, scale: float = 1) -> None:
        super().__init__()
        self._mood = "info"
        self._title, self._text = label(bold=True, wrap=True), label(wrap=True, scale=scale)
        for part in (self._title, self._text):  # a long path must not widen the window
            part.setMinimumWidth(1)
        words = column(self._title, self._text, spacing=2)
        self.setLayout((column if stacked else row)(words, *buttons, shares={words: 1}, margins=(14, 6, 8, 6)))
        self.hide()

    def say(self, text: str, mood: str = "info", title: str = "") -> None:
        """`mood` is `info`, `good`, `warn` or `bad`."""
        self._mood = mood
        for part, words in ((self._title, title), (self._text, text)):
            part.setText(without_flags(words))
            part.setVisible(bool(words))
        show_part(self, bool(text or title))
        self.update()

    def text(self) -> str:
        return f"{self._title.text()} {self._text.text()}".strip()

    def paintEvent(self, event: QPaintEvent) -> None:
        colour = theme.accent() if self._mood == "info" else theme.mood_colour(self._mood)
        with QPainter(self) as painter:
            painter.fillRect(QRectF(0, 0, 4, self.height()), colour)
            colour.setAlphaF(0.12)
            painter.fillRect(self.rect(), colour)


class EmptyView(QWidget):
    """Says what to do next, and has the buttons for it."""

    def __init__(self, text: str = "", *buttons: QWidget) -> None:
        super().__init__()
        self.message = label(text, muted=True, wrap=True, scale=1.15)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setLayout(column(None, self.message, row(None, *buttons, None), None, margins=(40, 10, 40, 10)))


class More(QToolButton):
    """A heading that opens to show what most people do not need, wherever that lies."""

    def __init__(self, title: str) -> None:
        super().__init__(autoRaise=True)
        self.setCheckable(True)
        self._parts: list[QWidget] = []
        self._sitter: object = object()  # nobody yet, so that the first `fold_for` counts
        self.setText(title)
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.toggled.connect(self._show)
        self._show()

    def add(self, *parts: QWidget) -> None:
        self._parts += parts
        self._show()

    def fold_for(self, sitter: object) -> None:
        """Fold when somebody's guided sitting begins. Without one, everything shows and the heading does not."""
        if sitter != self._sitter:
            self._sitter = sitter
            self.setChecked(not sitter)
            show_part(self, bool(sitter))

    def _show(self) -> None:
        self.setArrowType(Qt.ArrowType.DownArrow if self.isChecked() else Qt.ArrowType.RightArrow)
        for part in self._parts:
            show_part(part, self.isChecked())


class FoldOut(QWidget):
    def __init__(self, title: str, content: QWidget) -> None:
        super().__init__()
        self.heading = More(title)
        self.setLayout(column(self.heading, content, margins=0))
        self.heading.add(content)


def show_part(part: QWidget, shown: bool) -> None:
    """One that has no parent yet would flash up as a window. It shows with its parent anyway."""
    if part.parentWidget() or not shown:
        part.setVisible(shown)
    else:
        part.setAttribute(Qt.WidgetAttribute.WA_WState_ExplicitShowHide, False)


def scrolling(content: QWidget, *, sideways: bool = True) -> QScrollArea:
    """So that a small screen clips nothing."""
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QScrollArea.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(_Shrinking(content) if sideways else content)
    if not sideways:
        area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        area.setMinimumWidth(content.minimumSizeHint().width() + 16)
    for backdrop in filter(None, (area.widget(), area.viewport())):
        backdrop.setAutoFillBackground(False)
    return area


class _Shrinking(QWidget):
    """Qt would scroll whatever wraps text as soon as it lacks its favourite height, rather than its least."""

    def __init__(self, content: QWidget) -> None:
        super().__init__()
        self._content = content
        content.setParent(self)

    def minimumSizeHint(self) -> QSize:
        return self._content.minimumSizeHint()

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest):
            self._content.setGeometry(self.rect())
            self.updateGeometry()
        return super().event(event)
