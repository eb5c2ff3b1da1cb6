"""How long the list of participants takes, from the folder to the painted page.

python tests/benchmarks/bench_participants.py
"""

import os
import tempfile
import time
from pathlib import Path

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as root:
        os.environ |= {"QT_QPA_PLATFORM": "offscreen", "XDG_CONFIG_HOME": str(Path(root, "settings"))}
        from PySide6.QtCore import QSettings

        from eegsieve.app.window.main_window import MainWindow
        from eegsieve.app.window.start import application

        for person in range(500):
            (folder := Path(root, f"P{person:03}")).mkdir()
            for run in range(50):
                for ending in (".vhdr", ".eeg", ".vmrk", ".json"):
                    (folder / f"{folder.name}_run-{run:02}{ending}").touch()
        app = application()
        window = MainWindow()
        window.show()
        page = window.home
        QSettings().setValue("record/folder", root)
        start = time.perf_counter()
        window.show_home()
        while page.list.count() < 500:
            app.processEvents()
        page.grab()
        print(f"500 participants with 50 runs each: {time.perf_counter() - start:.2f} s")
        window.close()
