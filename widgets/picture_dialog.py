"""How large and how sharp a saved picture is to be, and whether it has its caption."""

from dataclasses import dataclass

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QFormLayout, QWidget

from .basics import Dialog, answer_buttons, column, label, row
from .pickers import Choice, number_box, set_quietly

MM_PER_INCH = 25.4
_SIZES = {"One column": (85, 70), "Two columns": (175, 110), "Slide": (254, 143)}  # mm
_SIDES = (40, 500)  # mm
_RESOLUTIONS = (150, 300, 600)  # dots per inch


@dataclass(frozen=True)
class PictureFormat:
    millimetres: tuple[float, float]
    dpi: int = 300
    captioned: bool = True

    @property
    def inches(self) -> tuple[float, float]:
        width, height = self.millimetres
        return width / MM_PER_INCH, height / MM_PER_INCH

    @property
    def pixels(self) -> tuple[int, int]:
        width, height = self.inches
        return round(width * self.dpi), round(height * self.dpi)


class PictureDialog(Dialog):
    chosen = Signal(object)  # the PictureFormat

    def __init__(self, parent: QWidget, usual: PictureFormat, has_pixels: bool) -> None:
        super().__init__(parent, "Save the picture")
        sizes = [(f"{name} ({width} mm)", (width, height)) for name, (width, height) in _SIZES.items()]
        self.preset = Choice([("As it is", usual.millimetres), *sizes, ("Another size", None)])
        self.sides = [number_box(*_SIDES, " mm", 0) for _ in range(2)]
        self.resolution = Choice((f"{dpi} dpi", dpi) for dpi in _RESOLUTIONS)
        self.resolution.set_value(usual.dpi)
        self.captioned, self._pixels = QCheckBox("With title and caption"), label(muted=True)
        self.captioned.setChecked(usual.captioned)
        self._lay_out(has_pixels)
        self.preset.chosen.connect(self._take_preset)
        self.resolution.chosen.connect(self._count_pixels)
        for side in self.sides:
            side.valueChanged.connect(self._take_sides)
        self.accepted.connect(lambda: self.chosen.emit(self.picture_format))
        self._take_preset()

    @property
    def picture_format(self) -> PictureFormat:
        width, height = (side.value() for side in self.sides)
        return PictureFormat((width, height), self.resolution.value, self.captioned.isChecked())

    def _lay_out(self, has_pixels: bool) -> None:
        form, sharpness = QFormLayout(), row(self.resolution, self._pixels, None)
        form.addRow("Size", self.preset)
        form.addRow("Width", self.sides[0])
        form.addRow("Height", self.sides[1])
        form.addRow("Resolution", sharpness)
        form.setRowVisible(sharpness, has_pixels)
        self.resolution.setAccessibleName("Resolution")
        buttons = answer_buttons(self, "Save")
        advice = label("Left out, they are kept in the file's description, with any warning in them.", muted=True)
        self.setLayout(column(form, self.captioned, advice, buttons))

    def _take_preset(self) -> None:
        for side, millimetres in zip(self.sides, self.preset.value or (), strict=False):
            set_quietly(side, millimetres)
        self._count_pixels()

    def _take_sides(self) -> None:
        self.preset.set_value(None)
        self._count_pixels()

    def _count_pixels(self) -> None:
        self._pixels.setText("{} × {} pixels".format(*self.picture_format.pixels))
