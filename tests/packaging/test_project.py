import ast
import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
FOLDERS = ("app", "pipeline", "resources", "widgets")


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    for name in (*FOLDERS, "docs"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__", ".*"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, folder)
    build = "from setuptools import build_meta; build_meta.build_wheel('dist')"
    subprocess.run([sys.executable, "-P", "-c", build], cwd=folder, check=True, capture_output=True)
    return next(folder.glob("dist/*.whl"))


def test_the_wheel_holds_every_source_and_resource_under_one_name(wheel):
    source = wheel.parents[1]
    files = {
        path.relative_to(source).as_posix() for name in (*FOLDERS, "docs") for path in (source / name).rglob("*.*")
    }
    packed = {name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info/" not in name}
    assert packed == {f"eegsieve/{name}" for name in files if "__pycache__" not in name}


def test_the_wheel_runs_outside_the_checkout(wheel, tmp_path):
    zipfile.ZipFile(wheel).extractall(tmp_path / "site")
    program = (
        "import sys\n"
        "from eegsieve.app import cli\n"
        "from eegsieve.app.window import main_window as window, start, tabs\n"
        "assert cli.main(['demo', '--out', 'demo']) == 0\n"
        "app = start.application()\n"
        "shown = window.MainWindow()\n"
        "[shown.show_tab(name) for name in tabs.TABS]\n"
        "shown.show_manual()\n"
        "from eegsieve.app.dialogs import manual\n"
        "assert manual.FOLDER.parent.parent.name == 'site'\n"
        "assert len(shown.findChild(manual.Manual).view.toPlainText()) > 1000\n"
        "shown.close()\n"
        "print(window.__file__, app.windowIcon().pixmap(16).isNull())"
    )
    env = os.environ | {"PYTHONPATH": str(tmp_path / "site"), "PYTHONIOENCODING": "utf-8"}
    out = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, env=env, encoding="utf-8")
    assert out.splitlines()[-1] == f"{tmp_path / 'site' / 'eegsieve' / 'app' / 'window' / 'main_window.py'} False"


def libraries_in(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.split(".")[0]


def test_the_window_opens_before_the_slow_libraries_load():
    program = "import sys, eegsieve.app.window.main_window; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-P", "-c", program], text=True).split()
    assert not {"scipy", "sklearn", "mne", "pandas", "brainflow", "pyqtgraph"} & set(loaded)


def test_every_library_that_is_imported_is_declared():
    import tomllib
    from importlib.metadata import packages_distributions

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = project["optional-dependencies"]
    declared = {
        re.split(r"[\[>]", line)[0].lower() for line in project["dependencies"] + extras["onnx"] + extras["cluster"]
    }
    homes = packages_distributions()
    names = {name for folder in FOLDERS for path in (ROOT / folder).rglob("*.py") for name in libraries_in(path)}
    outside = (
        names - sys.stdlib_module_names - {"distributed", "shiboken6", *([] if sys.platform == "linux" else ["Xlib"])}
    )
    assert not [name for name in outside if not declared & {home.lower().replace("_", "-") for home in homes[name]}]
