"""Saving what a view shows: as a picture, or as its numbers."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import cast

from PySide6.QtCore import QBuffer, QEvent, QPoint, QSettings, QSize
from PySide6.QtGui import QImage, QImageWriter, QPainter, QPicture
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication, QGraphicsView, QWidget

from ...pipeline.base.errors import InputError
from ...pipeline.base.tables import Table
from ...pipeline.base.writing import replacing
from ...widgets import theme
from ...widgets.figure import Figure
from ...widgets.picture_dialog import MM_PER_INCH, PictureDialog, PictureFormat
from ...widgets.plots.plot import Plot
from ...widgets.svg import portable
from .jobs import Jobs
from .messages import ask_to_save, show_error

PICTURES = "Picture (*.png);;Drawing that can be edited (*.svg)"
NUMBERS = "The numbers (*.csv)"
_POINTS_PER_INCH = 120  # of the screen's, on paper: its text then prints at about 8 pt
_NARROWEST = 560  # points; a smaller picture is laid out at this width, and shrunk


def save_view(parent: QWidget, widget: QWidget, table: Table | Callable[[], Table] | None, name: str) -> None:
    """Ask where, and save the widget as PNG or SVG, or the table as CSV. `name` has no ending."""
    kinds = PICTURES if table is None else f"{PICTURES};;{NUMBERS}"
    if not (path := ask_to_save(parent, "Save this view", name, kinds)):
        return

    def saved(write: Callable[..., None], *arguments: object) -> None:
        try:
            write(*arguments)
        except InputError as error:
            show_error(parent, error)

    if table is not None and path.suffix.lower() == ".csv":
        saved(lambda: (table() if callable(table) else table).save(path))
    else:
        ask_for_format(parent, _format_of(widget).millimetres, path, partial(saved, save_picture, widget, path))


def ask_for_format(
    parent: QWidget, millimetres: tuple[float, float], path: Path, then: Callable[[PictureFormat], object]
) -> None:
    """A picture's size, resolution and caption. The resolution is remembered."""
    usual = PictureFormat(millimetres, cast(int, QSettings().value("pictures/dpi", PictureFormat.dpi, int)))
    dialog = PictureDialog(parent, usual, has_pixels=path.suffix.lower() != ".svg")
    dialog.chosen.connect(lambda wanted: QSettings().setValue("pictures/dpi", wanted.dpi))
    dialog.chosen.connect(then)
    dialog.open()


def save_numbers(parent: QWidget, jobs: Jobs, table: Callable[[], Table], name: str) -> None:
    """Ask where, and make and write the table in the background: a page of EEG is a long one."""
    if path := ask_to_save(parent, "Save the numbers", name, NUMBERS):
        jobs.start("Saving the numbers", lambda: table().save(path))


def save_picture(widget: QWidget, path: Path, wanted: PictureFormat | None = None) -> None:
    """As SVG if the path ends so, else as PNG. It is meant for paper, so it is light in either scheme."""
    wanted = wanted or _format_of(widget)
    words = "\n".join(figure.words for figure in _figures_in(widget))
    with light_scheme(), _laid_out(widget, wanted):
        contents = (_svg_of if path.suffix.lower() == ".svg" else _png_of)(widget, wanted, words)
    with replacing(path) as draft:
        draft.write_bytes(contents)


@contextmanager
def light_scheme() -> Iterator[None]:
    """The screen is not painted meanwhile, so the user sees nothing of it."""
    if not theme.is_dark():
        yield
        return
    before = QApplication.palette()
    theme.apply_scheme(False)
    QApplication.sendPostedEvents(None, QEvent.Type.ApplicationPaletteChange)
    try:
        yield
    finally:
        QApplication.setPalette(before)


def draw_widget(painter: QPainter, widget: QWidget) -> None:
    """Draw at the painter's origin, with lines and text kept as such."""
    with ExitStack() as stack:
        for plot in (widget, *widget.findChildren(QGraphicsView)):
            if isinstance(plot, Plot):
                stack.enter_context(plot.exporting(painter.device().devicePixelRatioF()))
        widget.render(painter, QPoint(), renderFlags=QWidget.RenderFlag.DrawChildren)


def _format_of(widget: QWidget) -> PictureFormat:
    millimetres_a_point = MM_PER_INCH / _POINTS_PER_INCH
    return PictureFormat((widget.width() * millimetres_a_point, widget.height() * millimetres_a_point))


def _figures_in(widget: QWidget) -> list[Figure]:
    return [each for each in (widget, *widget.findChildren(Figure)) if isinstance(each, Figure) and each.isVisible()]


@contextmanager
def _laid_out(widget: QWidget, wanted: PictureFormat) -> Iterator[None]:
    """In the wanted shape, and large enough for its parts. It is back in its place before the screen is painted."""
    with ExitStack() as undo:
        if (parent := widget.parentWidget()) and (around := parent.layout()):
            undo.callback(around.setEnabled, True)
            around.setEnabled(False)
        undo.callback(widget.resize, widget.size())
        for figure in _figures_in(widget):
            undo.enter_context(figure.exporting(wanted.captioned))
        _settle(widget)
        widget.resize(_size_for(widget, wanted))
        _settle(widget)
        yield


def _size_for(widget: QWidget, wanted: PictureFormat) -> QSize:
    across, down = wanted.inches
    least, layout = widget.minimumSizeHint(), widget.layout()
    width = max(across * _POINTS_PER_INCH, _NARROWEST, least.width(), least.height() * across / down)
    while layout and layout.minimumHeightForWidth(round(width)) > width * down / across:  # a caption wraps
        width *= 1.05
    return QSize(round(width), round(width * down / across))


def _settle(widget: QWidget) -> None:
    """Layouts would otherwise wait for the event loop."""
    for part in reversed((widget, *widget.findChildren(QWidget))):
        QApplication.sendPostedEvents(part, QEvent.Type.LayoutRequest)


def _png_of(widget: QWidget, wanted: PictureFormat, words: str) -> bytes:
    image, buffer = QImage(*wanted.pixels, QImage.Format.Format_RGB32), QBuffer()
    image.setDevicePixelRatio(image.width() / widget.width())
    image.fill(theme.paper())
    with QPainter(image) as painter:
        draw_widget(painter, widget)
    # Only now, since the resolution would have changed the size of the text.
    image.setDotsPerMeterX(round(1000 * wanted.dpi / MM_PER_INCH))
    image.setDotsPerMeterY(image.dotsPerMeterX())
    image.setText("Description", words)
    QImageWriter(buffer, b"png").write(image)
    return bytes(buffer.data().data())


def _svg_of(widget: QWidget, wanted: PictureFormat, words: str) -> bytes:
    # Drawn straight into the SVG, a child widget would be clipped as if it sat in the top left corner.
    picture, buffer = QPicture(), QBuffer()
    with QPainter(picture) as painter:
        painter.fillRect(widget.rect(), theme.paper())
        draw_widget(painter, widget)
    drawing = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # the first that can clip
    drawing.setOutputDevice(buffer)
    drawing.setResolution(picture.logicalDpiX())
    drawing.setSize(widget.size())
    drawing.setViewBox(widget.rect())
    drawing.setTitle("EEG Sieve")
    drawing.setDescription(words)
    with QPainter(drawing) as painter:
        picture.play(painter)
    return portable(bytes(buffer.data().data()), wanted.millimetres)
