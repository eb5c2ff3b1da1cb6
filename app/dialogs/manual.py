"""The manual, read from the pages that ship with the program."""

import re

from PySide6.QtCore import QSignalBlocker, Qt, QUrl
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QDialog, QLineEdit, QListWidget, QListWidgetItem, QWidget

from ...resources import FOLDER as RESOURCES
from ...widgets.basics import RoomyRows, button, column, row
from ...widgets.markdown_view import MarkdownView
from ..services.messages import tell

FOLDER = RESOURCES.parent / "docs"
PAGES = {
    "home": "first-sitting.md",
    "record": "recording.md",
    "visualize": "visualize.md",
    "train": "results.md",
    "live": "conversation.md",
}
CONTENTS = {
    "For a clinician": "installing roads first-sitting conversation next-day troubleshooting glossary",
    "For a researcher": "first-comparison files recording headsets visualize results methods experiments auto "
    "own-method studies",
    "Reference": "command-line commands python python-names live choices formats onnx validation references "
    "architecture",
}


def show_manual(parent: QWidget, page: str) -> None:
    """`page` is a key of PAGES. The manual has one window, which does not block the program's."""
    if not (FOLDER / PAGES[page]).is_file():
        tell(parent, f"The manual is missing from {FOLDER}. Install EEG Sieve again.")
        return
    manual = parent.window().findChild(Manual) or Manual(parent.window())
    manual.show()
    manual.view.setSource(QUrl.fromLocalFile(FOLDER / PAGES[page]))
    manual.raise_()
    manual.activateWindow()


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("EEG Sieve manual")
        self.contents, self.view = QListWidget(), MarkdownView()
        self.contents.setAccessibleName("Pages")
        self.contents.setItemDelegate(RoomyRows(self))
        self._pages = _list_pages(self.contents)
        self.contents.setFixedWidth(self.contents.sizeHintForColumn(0) + 30)
        self.back = button("Back", self.view.backward)
        self.back.setShortcut(QKeySequence.StandardKey.Back)
        self.back.setAutoDefault(False)
        self.back.setEnabled(False)
        self.search = QLineEdit(placeholderText="Find on this page", clearButtonEnabled=True)
        self.addAction("Find", QKeySequence(QKeySequence.StandardKey.Find), self.search.setFocus)
        self.setLayout(row(self.contents, column(row(self.back, None, self.search), self.view)))
        self.resize(1060, 660)
        self.view.setFocus(Qt.FocusReason.OtherFocusReason)
        self.view.backwardAvailable.connect(self.back.setEnabled)
        self.view.sourceChanged.connect(self._mark_page)
        self.contents.currentRowChanged.connect(self._turn_to)
        self.search.returnPressed.connect(lambda: self.view.find_next(self.search.text()))

    def _turn_to(self, index: int) -> None:
        if index in self._pages:
            self.view.setSource(QUrl.fromLocalFile(FOLDER / self._pages[index]))

    def _mark_page(self, url: QUrl) -> None:
        for index, name in self._pages.items():
            if name == url.fileName():
                with QSignalBlocker(self.contents):
                    self.contents.setCurrentRow(index)


def _list_pages(contents: QListWidget) -> dict[int, str]:
    """Lists each page's heading under its reader, and gives the file of each such row."""
    pages, bold = {}, contents.font()
    bold.setBold(True)
    for reader, names in CONTENTS.items():
        heading = QListWidgetItem(reader, contents)
        heading.setFlags(Qt.ItemFlag.NoItemFlags)
        heading.setFont(bold)
        for path in (FOLDER / f"{name}.md" for name in names.split()):
            pages[contents.count()] = path.name
            contents.addItem(re.sub(r"[#`]", "", path.read_text(encoding="utf-8").partition("\n")[0]).strip())
    return pages
