"""Starting the window."""

import gc
import os
import signal
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ...pipeline.base.errors import InputError
from ...resources import FOLDER

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication

_COLLECT_MS = 500  # between collections of the youngest garbage
_YOUNG_ROUNDS, _MIDDLE_ROUNDS = 10, 12  # collections of a generation, before the next older one has its turn


def run(files: Sequence[str]) -> int:
    if not has_display():
        raise InputError("There is no display to open the window on. `eegsieve --help` lists what works without one.")
    try:
        app = application()
    except ImportError as error:
        raise InputError(f"Qt cannot start: {error}. packaging/launch.py installs the libraries it needs.") from error
    from ..services.messages import show_error
    from .main_window import MainWindow

    window = MainWindow()
    sys.excepthook = lambda _kind, error, _trace: show_error(window, error)
    signal.signal(signal.SIGINT, lambda *_: window.close())
    window.show()
    window.begin([Path(name) for name in files])
    return app.exec()


def application() -> "QApplication":
    from PySide6.QtCore import QLoggingCategory, QSettings, Qt, QTimer
    from PySide6.QtGui import QIcon
    from PySide6.QtWidgets import QApplication

    from ...widgets import theme

    QLoggingCategory.setFilterRules("qt.multimedia.*=false")  # it announces its back ends on standard error
    app = QApplication(["eegsieve"])
    app.setOrganizationName("eegsieve")
    app.setApplicationName("eegsieve")
    app.setDesktopFileName("eegsieve")
    app.setWindowIcon(QIcon(str(FOLDER / "icon.svg")))
    app.setStyle("Fusion")
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)

    def follow_system() -> None:
        theme.apply_scheme(app.styleHints().colorScheme() == Qt.ColorScheme.Dark)

    app.styleHints().colorSchemeChanged.connect(follow_system)
    follow_system()
    # Painting takes the interpreter lock many times, and would wait 5 ms for a busy job at each.
    sys.setswitchinterval(0.0005)
    # Python collects garbage on whichever thread is running, but a widget may only die on this one.
    gc.disable()
    collector = QTimer(app)
    collector.timeout.connect(_collect)
    collector.start(_COLLECT_MS)
    return app


def _collect() -> None:
    _, middle, old = gc.get_count()
    gc.collect(2 if old >= _MIDDLE_ROUNDS else 1 if middle >= _YOUNG_ROUNDS else 0)


def has_display() -> bool:
    screens = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return not sys.platform.startswith("linux") or any(map(os.environ.get, screens))
