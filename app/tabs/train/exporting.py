"""Exporting a model."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QCheckBox, QWidget

from ....pipeline.base.errors import InputError
from ....pipeline.base.wording import counted, listed
from ....pipeline.eeg.montage import is_frontal
from ....pipeline.evaluate.budget import Budget, Point
from ....pipeline.evaluate.feature_curve import FeatureCurve, FeaturePoint
from ....pipeline.methods.plan import RECORDED, REFERENCES
from ....pipeline.model.archive import SUFFIX
from ....pipeline.model.onnx_export import caution, obstacle, save_onnx
from ....pipeline.model.trained import Model
from ....pipeline.model.training import model_from, model_keeping, model_within
from ....pipeline.participants.folder import free_name
from ....pipeline.sitting.state import Activity
from ....widgets.basics import Banner, Dialog, button, column, label, row
from ...services.messages import ask_to_save, offer, tell
from ...sitting.driver import Driver


class Exporter(QObject):
    """Trains in the background, shows what the model is, and saves it."""

    def __init__(self, driver: Driver, parent: QWidget) -> None:
        super().__init__(parent)
        self._driver, self._workspace, self._jobs, self._parent = driver, driver.workspace, driver.jobs, parent
        self._workspace.begun_anew.connect(lambda: self._jobs.cancel(self))  # or it would pass for the next person's

    def export_chosen(self) -> None:
        if train := self._trainer_of_chosen():
            self._export(train)

    def use_chosen(self) -> None:
        if train := self._trainer_of_chosen():
            self.use(train)

    def export_on_fewer_electrodes(self, budget: Budget, point: Point) -> None:
        runs = self._workspace.work.training_runs
        self._export(lambda: model_within(budget, point).made_of(runs))

    def export_with_fewer_features(self, curve: FeatureCurve, point: FeaturePoint) -> None:
        runs = self._workspace.work.training_runs
        self._export(lambda: model_keeping(curve, point).made_of(runs))

    def use(self, train: Callable[[], Model]) -> None:
        try:
            self._driver.training.use(train)
        except InputError as error:
            tell(self._parent, str(error))

    def _trainer_of_chosen(self) -> Callable[[], Model] | None:
        work, chosen = self._workspace.work, self._workspace.chosen
        if (comparison := work.finished_comparison) and chosen:
            return lambda: model_from(comparison, chosen.name).made_of(work.training_runs)
        if work.comparison and not work.is_current(work.comparison):
            tell(self._parent, "The trials or the settings have changed since these results. Compare again first.")
        else:
            tell(self._parent, "Press Compare first, so that the model carries an honest score.")
        return None

    def _export(self, train: Callable[[], Model]) -> None:
        self._jobs.start("Training on all trials", train, self.save_as, key=self)

    def _path_for(self, model: Model) -> Path:
        name = Path(self._workspace.file_name(model.method.replace(":", "-")))
        return free_name(name.parent, name.name, SUFFIX) if name.is_absolute() else name.with_name(name.name + SUFFIX)

    def save_as(self, model: Model) -> None:
        dialog = ExportDialog(self._parent, model, str(self._path_for(model)))
        dialog.save_requested.connect(lambda path, onnx: self._save(model, path, onnx))
        dialog.open()

    def _save(self, model: Model, path: Path, onnx: Path | None) -> None:
        def save() -> None:
            model.save(path)
            if onnx:
                save_onnx(model, onnx)

        paths = [path, *filter(None, [onnx])]
        self._jobs.start("Saving the model", save, lambda _: self._saved(model, paths), essential=True)

    def _saved(self, model: Model, paths: list[Path]) -> None:
        """Saving a model never takes away the one that a participant uses."""
        driver = self._driver
        if driver.state.participant is None and driver.state.activity == Activity.NOTHING:
            driver.sitting.try_model(model, paths[0])
        text = "Saved " + "\nand ".join(map(str, paths))
        offer(self._parent, text, "Try it live", partial(driver.training.take, model, paths[0]), decline="Close")


class ExportDialog(Dialog):
    save_requested = Signal(object, object)  # the model's path, and the ONNX file's or None

    def __init__(self, parent: QWidget, model: Model, name: str) -> None:
        super().__init__(parent, "Export the model")
        self._name = name
        why_not = obstacle(model)
        self.onnx = QCheckBox("Also save as ONNX, for C++, C#, Unity or MATLAB")
        self.onnx.setEnabled(not why_not)
        self.save = button("Save…", self._save, primary=True)
        self.save.setDefault(True)
        cautions = Banner()
        cautions.say("\n".join(_cautions(model)), "warn")
        notice = caution(model)
        note = why_not or (notice.message if notice else "")
        notes = [label(note, muted=True, wrap=True)] if note else []
        heading = label(f"{model.method}: {' or '.join(model.classes)}", bold=True, wrap=True, scale=1.15)
        buttons = row(None, button("Cancel", self.reject), self.save)
        self.setLayout(column(heading, label(_facts(model), wrap=True), cautions, self.onnx, *notes, None, buttons))
        self.setMinimumWidth(520)
        self.save.setFocus()  # or Enter would press Cancel, which comes first

    def _save(self) -> None:
        if not (path := ask_to_save(self, "Save the model", self._name, f"EEG Sieve model (*{SUFFIX})")):
            return
        onnx = path.with_suffix(".onnx") if self.onnx.isChecked() else None
        if onnx and onnx.exists():  # the user agreed to replace the model only
            onnx = ask_to_save(self, "Save as ONNX", onnx.name, "ONNX (*.onnx)")
        self.save_requested.emit(path, onnx)
        self.accept()


def _facts(model: Model) -> str:
    score, count = model.held_out, len(model.channels)
    figures = [f"{figure.value} {figure.meaning}" for figure in score.figures]
    if score.interval:
        figures[0] += " (likely {:.0%} to {:.0%})".format(*score.interval)
    own = f" It takes their {REFERENCES[model.reference]} reference itself." if model.reference != RECORDED else ""
    return (
        f"On signal that it was not trained on: {'; '.join(figures)}.\n\n"
        f"It decides on {model.seconds:g} s of signal at {model.sfreq:g} Hz, from "
        f"{counted(count, 'electrode')}: {listed(model.channels, 32)}.{own} "
        f"It reduces that to {counted(model.decoder.feature_count, 'feature')}.\n\n"
        "The file holds no EEG."
    )


def _cautions(model: Model) -> list[str]:
    score = model.held_out
    doubts = [score.verdict.sentence] if score.verdict and score.level != "usable" else []
    codes = ["time_confound", "eye_confound"] if any(map(is_frontal, model.channels)) else ["time_confound"]
    return doubts + [warning.message for warning in score.warnings if warning.code in codes]
