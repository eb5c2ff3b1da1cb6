"""Asking where somebody's own method is, and loading it."""

from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QWidget

from ...pipeline.base.errors import InputError
from ...pipeline.methods.asking import with_loaded
from ...pipeline.methods.outside import loading
from ...pipeline.methods.plan import Outside
from ...widgets.basics import Banner, Dialog, button, column, label, row
from ..services.jobs import Jobs
from ..services.messages import ask_to_open
from ..services.workspace import Workspace

_WHAT = (
    "Any Python estimator with fit and predict_proba that takes (trials, channels, samples) in µV. It gets the same "
    "test rounds, statistics and checks as the others, but cannot be saved as a model."
)
_CAUTION = "Adding it runs its code on this computer, so add only what you trust."


class AddMethodDialog(Dialog):
    def __init__(self, workspace: Workspace, jobs: Jobs, parent: QWidget) -> None:
        super().__init__(parent, "Add a method")
        self._workspace, self._jobs = workspace, jobs
        self._installed: dict[str, str] = {}
        self.installed, self.place, self.name, self.banner = QComboBox(), QLineEdit(), QLineEdit(), Banner()
        self.add_button = button("Add", self._add, primary=True)
        self._lay_out()
        self.installed.currentTextChanged.connect(self._fill)
        for entry in (self.place, self.name):
            entry.textChanged.connect(self._refresh)
        self._refresh()
        jobs.start("Looking for methods", loading.installed, self._offer, key=self.installed)

    def done(self, result: int) -> None:
        for key in (self, self.installed):
            self._jobs.cancel(key)
        super().done(result)

    def _lay_out(self) -> None:
        self.place.setPlaceholderText("mine.py, or package.module")
        self.place.setAccessibleName("File or module")
        self.name.setPlaceholderText("of the estimator, or of what makes it")
        choose = button("Choose…", self._choose_file)
        choose.setAutoDefault(False)
        self._form = QFormLayout()
        self._form.addRow("Installed", self.installed)
        self._form.addRow("File or module", row(self.place, choose))
        self._form.addRow("Name in it", self.name)
        self._form.setRowVisible(self.installed, False)
        buttons = row(None, button("Cancel", self.reject), self.add_button)
        caution = label(_CAUTION, muted=True, wrap=True)
        self.setLayout(column(label(_WHAT, wrap=True), self._form, caution, self.banner, None, buttons))
        self.add_button.setDefault(True)
        self.setMinimumWidth(520)

    def _offer(self, installed: dict[str, str]) -> None:
        self._installed = installed
        self.installed.addItems(["", *installed])
        self._form.setRowVisible(self.installed, bool(installed))

    def _fill(self, chosen: str) -> None:
        if address := self._installed.get(chosen):
            place, _, name = address.rpartition(":")
            self.place.setText(place)
            self.name.setText(name)

    def _choose_file(self) -> None:
        for path in ask_to_open(self, "Choose the method's file", "Python (*.py)")[:1]:
            self.place.setText(str(path))
            self.name.setFocus()

    def _refresh(self) -> None:
        self.add_button.setEnabled(bool(self.place.text().strip() and self.name.text().strip()))

    def _add(self) -> None:
        own_name, offered = self.name.text().strip(), self.installed.currentText()
        address = f"{self.place.text().strip()}:{own_name}"
        name = offered if self._installed.get(offered) == address else own_name
        self.banner.say("Loading…")
        self._jobs.start(
            "Loading the method",
            lambda: loading.load(address),
            lambda method: self._take(name, method),
            refused=self._refuse,
            key=self,
        )

    def _refuse(self, error: InputError) -> None:
        self.banner.say(str(error), "bad")

    def _take(self, name: str, method: Outside) -> None:
        plan = with_loaded(self._workspace.plan, name, method)
        self._workspace.change_plan(methods=plan.methods, outside=plan.outside)
        self.accept()
