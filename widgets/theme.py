"""Colours and palettes. Views take their colours from here or from their palette, so both schemes work."""

from collections.abc import Collection, Iterable
from typing import Any, cast

from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

# Okabe and Ito's colours, which people with any common colour blindness can tell apart. A dark violet stands in
# for their black, since grey means that something is left out.
_CLASS_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#b8a900", "#6a3d9a")
_MOODS = {"good": ("#007a58", "#3ecf9e"), "warn": ("#9a6200", "#f0b43c"), "bad": ("#c03a00", "#ff8a5c")}
_Role = QPalette.ColorRole
_ROLES = {
    _Role.Window: ("#f3f4f6", "#24272c"),
    _Role.Base: ("#ffffff", "#191b1f"),
    _Role.AlternateBase: ("#f6f7f9", "#202328"),
    _Role.Button: ("#fbfbfc", "#33373e"),
    _Role.Mid: ("#c9cdd4", "#4a4f58"),
    _Role.PlaceholderText: ("#646b76", "#9ba3af"),
    _Role.Highlight: ("#0b68b4", "#2f7fcb"),
    _Role.Accent: ("#0b68b4", "#2f7fcb"),
    _Role.HighlightedText: ("#ffffff", "#ffffff"),
    _Role.Link: ("#0b68b4", "#7dbcf5"),
    _Role.ToolTipBase: ("#ffffff", "#33373e"),
    **dict.fromkeys((_Role.WindowText, _Role.Text, _Role.ButtonText, _Role.ToolTipText), ("#1b1f24", "#e7e9ec")),
}
_class_colours: dict[str, str] = {}  # by the class's name, the latest drawn last


def apply_scheme(dark: bool) -> None:
    """Every widget then gets a PaletteChange event, on which it should take its colours anew."""
    palette = QPalette(QColor(_ROLES[_Role.Button][dark]), QColor(_ROLES[_Role.Window][dark]))
    for role, pair in _ROLES.items():
        palette.setColor(role, QColor(pair[dark]))
    for role in (_Role.WindowText, _Role.Text, _Role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor("#767c86" if dark else "#9aa0a9"))
    QApplication.setPalette(palette)
    if dark:  # Fusion outlines a tick box in a darkened window colour, which would not show
        palette.setColor(_Role.Window, QColor("#8a919c"))
    for kind in ("QCheckBox", "QAbstractItemView"):
        QApplication.setPalette(palette, cast(Any, kind))  # the stubs wrongly ask for bytes


def is_dark() -> bool:
    return paper().lightness() < 128


def paper() -> QColor:
    return QApplication.palette().color(_Role.Base)


def ink() -> QColor:
    return QApplication.palette().color(_Role.Text)


def muted() -> QColor:
    return QApplication.palette().color(_Role.PlaceholderText)


def accent() -> QColor:
    return QApplication.palette().color(_Role.Highlight)


def mood_colour(mood: str) -> QColor:
    """For `good`, `warn` and `bad`. A word always goes with it."""
    return QColor(_MOODS[mood][is_dark()])


def on_paper(name: str) -> QColor:
    """`ink`, `muted`, `accent` or a mood, as in the light scheme. Any thread may ask."""
    roles = {"ink": _Role.Text, "muted": _Role.PlaceholderText, "accent": _Role.Highlight}
    return QColor((_ROLES[roles[name]] if name in roles else _MOODS[name])[0])


def class_colour(name: str, alpha: float = 1.0) -> QColor:
    """The same wherever the class is drawn. A new class gets the colour that has been out of sight longest."""
    _class_colours[name] = _class_colours.pop(name, None) or _stalest(_CLASS_COLOURS)
    colour = QColor(_class_colours[name])
    colour = colour.lighter(125) if is_dark() else colour
    colour.setAlphaF(alpha)
    return colour


def keep_apart(classes: Iterable[str]) -> None:
    """Call before drawing classes together. Of two that have come to share a colour, the one seen last keeps it."""
    together = dict.fromkeys(classes)
    holders = {colour: name for name, colour in _class_colours.items() if name in together}
    for name in together:
        free = [colour for colour in _CLASS_COLOURS if colour not in holders]
        if free and name not in holders.values():
            _class_colours[name] = _stalest(free)
            holders[_class_colours[name]] = name


def _stalest(colours: Collection[str]) -> str:
    last_drawn = {colour: turn for turn, colour in enumerate(_class_colours.values())}
    return min(colours, key=lambda colour: last_drawn.get(colour, -1))
