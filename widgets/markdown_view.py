"""Pages of Markdown, with links to their headings and pictures that fit."""

import re
from collections.abc import Iterator

from PySide6.QtCore import QEvent, Qt, QUrl
from PySide6.QtGui import (
    QDesktopServices,
    QImage,
    QTextBlock,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextLength,
    QTextTable,
)
from PySide6.QtWidgets import QTextBrowser

from . import theme
from .painting import faded

_PICTURE_WIDTH = 720


class MarkdownView(QTextBrowser):
    def __init__(self) -> None:
        super().__init__()
        self._page = QUrl()  # `source()` is still empty while the first page is being styled
        self.setOpenLinks(False)
        self.document().setDocumentMargin(18)
        self.anchorClicked.connect(self._follow)
        self.sourceChanged.connect(self._show_page)

    def find_next(self, text: str) -> None:
        if not self.find(text):
            self.moveCursor(QTextCursor.MoveOperation.Start)
            self.find(text)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and not self._page.isEmpty():
            self._style()

    def _follow(self, link: QUrl) -> None:
        if link.scheme() in ("http", "https"):
            QDesktopServices.openUrl(link)
        else:
            self.setSource(self._page.resolved(link))

    def _show_page(self, url: QUrl) -> None:
        self._page = url
        self._style()
        if url.fragment():
            self.scrollToAnchor(url.fragment())

    def _style(self) -> None:
        """Qt's Markdown has no anchors, little air, and pictures at their full size."""
        together = QTextCursor(self.document())
        together.beginEditBlock()
        for block in self._blocks():
            self._style_block(block)
            self._style_links_and_pictures(block)
        for table in self.document().rootFrame().childFrames():
            if isinstance(table, QTextTable):
                _style_table(table)
        together.endEditBlock()

    def _blocks(self) -> Iterator[QTextBlock]:
        block = self.document().begin()
        while block.isValid():
            yield block
            block = block.next()

    def _style_block(self, block: QTextBlock) -> None:
        cursor, form = QTextCursor(block), block.blockFormat()
        if form.headingLevel():
            form.setTopMargin(18)
            form.setBottomMargin(6)
            anchor = QTextCharFormat()
            anchor.setAnchor(True)
            anchor.setAnchorNames([re.sub(r"[^\w\- ]", "", block.text().lower()).replace(" ", "-")])
            cursor.movePosition(QTextCursor.MoveOperation.NextCharacter, QTextCursor.MoveMode.KeepAnchor)
            cursor.mergeCharFormat(anchor)
        elif form.hasProperty(QTextFormat.Property.BlockCodeFence):
            form.setBackground(faded(theme.ink(), 0.06))
            form.setNonBreakableLines(False)
        cursor.setBlockFormat(form)

    def _style_links_and_pictures(self, block: QTextBlock) -> None:
        for piece in block.textFormats():
            start, length, form = block.position() + piece.start, piece.length, QTextCharFormat(piece.format)
            if form.isImageFormat():
                form = form.toImageFormat()
                form.setWidth(self._add_picture(form.name()))
                form.setMaximumWidth(QTextLength(QTextLength.Type.PercentageLength, 100))
            elif form.anchorHref():
                form.setForeground(theme.accent())
            else:
                continue
            cursor = QTextCursor(block)
            cursor.setPosition(start)
            cursor.setPosition(start + length, QTextCursor.MoveMode.KeepAnchor)
            cursor.setCharFormat(form)

    def _add_picture(self, name: str) -> int:
        """Scaled smoothly, which the document would not do. Gives its width."""
        url = self._page.resolved(QUrl(name))
        picture = QImage(url.toLocalFile())
        width = min(picture.width(), _PICTURE_WIDTH)
        if width:
            pixels = round(width * self.devicePixelRatioF())
            scaled = picture.scaledToWidth(pixels, Qt.TransformationMode.SmoothTransformation)
            self.document().addResource(QTextDocument.ResourceType.ImageResource, url, scaled)
        return width


def _style_table(table: QTextTable) -> None:
    form = table.format()
    form.setCellPadding(5)
    form.setBorderCollapse(True)
    form.setBorder(1)
    form.setBorderBrush(faded(theme.ink(), 0.2))
    form.setTopMargin(8)
    form.setBottomMargin(8)
    table.setFormat(form)
