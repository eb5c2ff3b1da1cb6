"""Every parameter of a method, and how the methods are tested."""

from pathlib import Path

from PySide6.QtWidgets import (
    QCheckBox,
    QDoubleSpinBox,
    QFormLayout,
    QMenu,
    QPushButton,
    QSpinBox,
    QTabWidget,
    QWidget,
)

from ....pipeline.eeg.recording import told_apart
from ....pipeline.evaluate.comparison import MIN_PERMUTATIONS
from ....pipeline.methods.catalogue import CATALOGUE, OUTSIDE, PARAMETERS, settings_of
from ....pipeline.methods.classify.catalogue import CLASSIFIERS
from ....pipeline.methods.plan import REFERENCES, SCHEMES
from ....pipeline.views.plain_words import FOLD
from ....widgets.basics import button, column, label, panel, plain_tip, row, scrolling
from ....widgets.parameter_form import ParameterForm
from ....widgets.pickers import Choice, narrow_combo
from ....widgets.tick_dialog import TickDialog
from ...dialogs.library import LibraryDialog
from ...services.jobs import Jobs
from ...services.workspace import Workspace
from .methods import set_variants

_REFERENCE = (
    "What each electrode is measured against. With “Best”, each test round chooses without its test trials. "
    "A model needs every electrode that its reference is made from. A switch stays as recorded."
)


class SettingsPanel(QTabWidget):
    def __init__(self, workspace: Workspace, jobs: Jobs) -> None:
        super().__init__()
        self.method, self.testing = _MethodSettings(workspace), _Testing(workspace, jobs)
        for page, title in ((self.method, "This method"), (self.testing, "All methods")):
            scroller = scrolling(page, sideways=False)
            scroller.setMinimumWidth(1)  # or the narrow side of the tab would cut off its scroll bar
            self.addTab(scroller, title)
        self.setFixedHeight(18 * self.fontMetrics().height())

    def show_method(self, name: str) -> None:
        self.method.show_method(name)


class _MethodSettings(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._method = workspace, CATALOGUE["auto"]
        self._summary, self.form = label(wrap=True), ParameterForm()
        self.classifiers, self.menu = QPushButton(), QMenu(self)
        self.classifiers.setMenu(self.menu)
        self.classifiers.setMinimumWidth(1)
        self.classifiers.setToolTip(plain_tip("Tick several to compare them."))
        self.menu.triggered.connect(self._classifiers_ticked)
        self._actions = {name: self.menu.addAction("") for name in ("", *CLASSIFIERS)}
        self._reset = button("Back to the defaults", self._back_to_defaults)
        self.setLayout(column(self._summary, self.classifiers, self.form, self._reset, None))
        self.form.changed.connect(
            lambda key, value: workspace.change_plan(settings={**workspace.plan.settings, key: value})
        )
        workspace.plan_changed.connect(self._fill)
        self._fill()

    def show_method(self, name: str) -> None:
        self._method = CATALOGUE.get(name, OUTSIDE)
        self._fill()

    def _variants(self) -> list[str]:
        own = self._method.name
        return [name for name in self._workspace.plan.methods if name.partition(":")[0] == own] or [own]

    def _name_with(self, classifier: str) -> str:
        return self._method.name + ("" if classifier == self._method.classifier else f":{classifier}")

    def _fill(self) -> None:
        method, variants, settings = self._method, self._variants(), self._workspace.plan.settings
        self._summary.setText(f"{method.title}: {method.summary}")
        for name, action in self._actions.items():
            action.setText(f"{CLASSIFIERS[name].title} ({name})" if name else "Its own")
            action.setVisible(bool(name) or not method.classifier)
            action.setCheckable(True)
            action.setChecked(self._name_with(name) in variants)
        ticked = [name or "its own" for name, action in self._actions.items() if action.isChecked()]
        self.classifiers.setText(f"Classifier: {', '.join(ticked)}")
        self.classifiers.setVisible(method is not OUTSIDE)
        keys = dict.fromkeys(key for name in variants for key in settings_of(name, {}, [OUTSIDE.name]))
        self.form.set_parameters({key: PARAMETERS[key] for key in keys}, settings)
        self._reset.setVisible(
            any(settings.get(key, PARAMETERS[key].default) != PARAMETERS[key].default for key in keys)
        )

    def _classifiers_ticked(self) -> None:
        names = [self._name_with(name) for name, action in self._actions.items() if action.isChecked()]
        set_variants(self._workspace, self._method.name, names or [self._method.name])
        self._fill()

    def _back_to_defaults(self) -> None:
        settings = self._workspace.plan.settings
        self._workspace.change_plan(settings={key: settings[key] for key in settings if key not in self.form.controls})


class _Testing(QWidget):
    def __init__(self, workspace: Workspace, jobs: Jobs) -> None:
        super().__init__()
        self._workspace, self._filling = workspace, False
        self.scheme = narrow_combo("Test rounds")
        self.scheme.addItems(["Automatic", "Leave one run out", "Blocks in time", "Shuffled (optimistic)"])
        self.reference = Choice(((f"{words[0].upper()}{words[1:]}", name) for name, words in REFERENCES.items()), 8)
        self.reference.setToolTip(plain_tip(_REFERENCE))
        self.folds = QSpinBox(minimum=1, maximum=100)
        self.permutations = QSpinBox(maximum=10_000, singleStep=100)
        self.permutations.setToolTip(plain_tip("A permutation test: runs every method again with shuffled labels."))
        self.seed = QSpinBox(maximum=999_999)
        self.band = QCheckBox("Band")
        self.band.setToolTip(plain_tip("One band for all methods, instead of each method's own."))
        self.low, self.high = (QDoubleSpinBox(suffix=" Hz", decimals=1, maximum=999) for _ in range(2))
        self.low.setValue(8)
        self.high.setValue(30)
        self.test_files = button("", self._choose_test_files, "Train on some files and test on the others")
        self.library = button("", lambda: LibraryDialog(workspace, jobs, self).show(), "Earlier participants for auto")
        self.adapt = QCheckBox("Adapt to test files and later days")
        self.adapt.setToolTip(plain_tip("Follow their signal without their labels, as Live can."))
        self.folds.setSpecialValueText("auto")
        self.permutations.setSpecialValueText("off")
        self._lay_out()
        for signal in (self.scheme.currentIndexChanged, self.reference.chosen, self.band.toggled, self.adapt.toggled):
            signal.connect(self._edited)
        for box in (self.folds, self.permutations, self.seed, self.low, self.high):
            box.setKeyboardTracking(False)
            box.valueChanged.connect(self._edited)
        workspace.plan_changed.connect(self._fill)
        workspace.recordings_changed.connect(self._fill)
        self._fill()

    def _lay_out(self) -> None:
        for narrow in (self.low, self.high, self.library):
            narrow.setMinimumWidth(60)
        form = QFormLayout(self)
        form.setVerticalSpacing(4)
        form.addRow(self.band, panel(row(self.low, self.high)))
        form.addRow("Reference", self.reference)
        self.scheme.setToolTip(plain_tip(FOLD))
        form.addRow("Test rounds", self.scheme)
        form.addRow("How many", self.folds)
        form.addRow("Test files", self.test_files)
        form.addRow(self.adapt)
        form.addRow("Shuffles", self.permutations)
        form.addRow("Seed", self.seed)
        form.addRow("Library", self.library)

    def _edited(self) -> None:
        if not self._filling:
            self._workspace.change_plan(
                cv=(None, *SCHEMES)[self.scheme.currentIndex()],
                folds=self.folds.value() if self.folds.value() > 1 else None,
                permutations=self.permutations.value() and max(self.permutations.value(), MIN_PERMUTATIONS),
                reference=self.reference.value,
                seed=self.seed.value(),
                adapt=self.adapt.isChecked(),
                band=(self.low.value(), self.high.value()) if self.band.isChecked() else None,
            )

    def _fill(self) -> None:
        plan, self._filling = self._workspace.plan, True
        self.scheme.setCurrentIndex((None, *SCHEMES).index(plan.cv))
        self.reference.set_value(plan.reference)
        self.folds.setValue(plan.folds or 1)
        self.permutations.setValue(plan.permutations)
        self.seed.setValue(plan.seed)
        self.adapt.setChecked(plan.adapt)
        self.band.setChecked(plan.band is not None)
        for box, edge in zip((self.low, self.high), plan.band or (self.low.value(), self.high.value()), strict=True):
            box.setValue(edge)
            box.setEnabled(plan.band is not None)
        for control in (self.scheme, self.folds):
            control.setEnabled(not plan.test_runs)
        self.test_files.setText(f"{len(plan.test_runs) or 'None'} set aside…")
        self.test_files.setEnabled(len(self._workspace.recordings) > 1)
        self.library.setText(f"{Path(plan.library).name.replace('&', '&&') or 'None'}…")
        self._filling = False

    def _choose_test_files(self) -> None:
        names = told_apart(self._workspace.recordings)
        question = "Tick the files to test on. Methods are then trained on the others, in one round."
        dialog = TickDialog(self, question, names, self._workspace.plan.test_runs)
        dialog.chosen.connect(lambda runs: self._workspace.change_plan(test_runs=tuple(runs)))
        dialog.open()
