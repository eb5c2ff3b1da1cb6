"""The running job in the status bar."""

from PySide6.QtWidgets import QProgressBar, QWidget

from ...widgets.basics import button, label, row
from ..services.jobs import Jobs


class JobStatus(QWidget):
    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self._jobs = jobs
        self.title, self.bar = label(), QProgressBar()
        self.cancel = button("Cancel", self._cancel, "Stop this job (Esc)")
        self.cancel.setShortcut("Esc")
        self.bar.setFixedSize(180, 14)
        self.bar.setTextVisible(False)
        self.setLayout(row(None, self.title, self.bar, self.cancel, margins=0))
        self.setFixedHeight(self.cancel.sizeHint().height())  # or the window jumps when a job begins
        jobs.changed.connect(self._show)
        self._show()

    def _cancel(self) -> None:
        for job in [job for job in self._jobs.running if not job.essential][:1]:
            job.cancel.set()
        self._show()

    def _show(self) -> None:
        running = self._jobs.running
        for part in (self.title, self.bar, self.cancel):
            part.setVisible(bool(running))
        self.cancel.setEnabled(not all(job.essential for job in running))
        if running:
            job = running[0]
            detail = f": {job.detail}" if job.detail and job.detail != job.title else ""
            self.title.setText(f"{job.title}{detail}"[:80] + (f" (+{len(running) - 1})" if running[1:] else ""))
            self.bar.setRange(0, 1000 if job.fraction else 0)
            self.bar.setValue(round(1000 * job.fraction))
