import re

import pytest
from PySide6.QtCore import QPoint, QUrl
from PySide6.QtGui import QTextCursor, QTextDocument
from PySide6.QtWidgets import QWidget

from eegsieve.app.dialogs.manual import FOLDER, PAGES, Manual, show_manual
from eegsieve.app.window.tabs import TABS


@pytest.fixture
def manual(qtbot):
    qtbot.addWidget(window := QWidget())
    show_manual(window, "home")
    yield window.findChild(Manual)
    window.findChild(Manual).close()


def pieces(view):
    block = view.document().begin()
    while block.isValid():
        yield from (each.fragment().charFormat() for each in block)
        block = block.next()


def test_each_tab_has_its_page_in_one_window(manual):
    for page in TABS:
        show_manual(manual.parent(), page)
        title = (FOLDER / PAGES[page]).read_text("utf-8").splitlines()[0].lstrip("# ")
        assert manual.view.toPlainText().splitlines()[0] == manual.contents.currentItem().text() == title
    assert manual.parent().findChildren(Manual) == [manual]


def test_the_first_page_that_is_opened_has_its_pictures(manual):
    widths = [form.toImageFormat().width() for form in pieces(manual.view) if form.isImageFormat()]
    assert widths and all(widths)


def test_finding_goes_round_the_page(qtbot, manual):
    manual.view.moveCursor(QTextCursor.MoveOperation.End)
    qtbot.keyClicks(manual.search, "first sitting\r")
    assert (manual.view.textCursor().selectedText(), manual.view.textCursor().blockNumber()) == ("first sitting", 0)


def test_the_contents_open_every_page_once(manual):
    contents, opened = manual.contents, []
    contents.setCurrentRow(-1)
    for row in range(contents.count()):
        if contents.item(row).flags():
            contents.setCurrentRow(row)
            opened.append(manual.view.source().fileName())
    assert sorted(opened) == sorted(path.name for path in FOLDER.glob("*.md"))


def test_a_link_leads_to_its_heading_and_back_returns(manual):
    view = manual.view
    view.anchorClicked.emit(QUrl("results.md#the-table"))
    assert view.cursorForPosition(QPoint(30, 12)).block().text() == "The table"
    view.anchorClicked.emit(QUrl("#test-rounds"))
    assert view.cursorForPosition(QPoint(30, 12)).block().text() == "Test rounds"
    manual.back.click()
    manual.back.click()
    assert view.toPlainText().startswith("A first sitting")


def test_every_link_and_picture_is_found_and_no_page_is_cut_short(manual):
    view, places, links, pictures = manual.view, set(), set(), 0
    for path in FOLDER.glob("*.md"):
        view.setSource(QUrl.fromLocalFile(path))
        places.add(path.name)
        for form in pieces(view):
            places |= {f"{path.name}#{name}" for name in form.anchorNames()}
            if (link := form.anchorHref()) and not link.startswith("http"):
                links.add(path.name + link if link.startswith("#") else link)
            if form.isImageFormat():
                picture = view.document().resource(
                    QTextDocument.ResourceType.ImageResource, QUrl(form.toImageFormat().name())
                )
                assert 0 < picture.width() <= 720 * view.devicePixelRatioF()
                pictures += 1
        assert re.findall(r"\w+", re.sub(r"\]\(.*?\)", "", path.read_text("utf-8")))[-1] in view.toPlainText()[-200:]
    assert links - places == set()
    assert len(links) > 20 and pictures >= 4
