import os
import re
import runpy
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
    for name in FOLDERS:
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__", ".*"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, folder)
    build = "from setuptools import build_meta; build_meta.build_wheel('dist')"
    subprocess.run([sys.executable, "-P", "-c", build], cwd=folder, check=True, capture_output=True)
    return next(folder.glob("dist/*.whl"))


def test_the_wheel_holds_every_source_and_resource_under_one_name(wheel):
    source = wheel.parents[1]
    files = {path.relative_to(source).as_posix() for name in FOLDERS for path in (source / name).rglob("*.*")}
    packed = {name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info/" not in name}
    assert packed == {f"eegsieve/{name}" for name in files if "__pycache__" not in name}


def test_the_wheel_runs_outside_the_checkout(wheel, tmp_path):
    zipfile.ZipFile(wheel).extractall(tmp_path / "site")
    program = (
        "import sys\n"
        "from eegsieve.app import cli, desktop, window\n"
        "assert cli.main(['demo', '--out', 'demo']) == 0\n"
        "app = desktop.application()\n"
        "shown = window.MainWindow()\n"
        "[shown.show_tab(name) for name in window.TABS]\n"
        "shown.close()\n"
        "print(window.__file__, app.windowIcon().pixmap(16).isNull())"
    )
    env = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    out = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, env=env, text=True)
    assert out.splitlines()[-1] == f"{tmp_path / 'site' / 'eegsieve' / 'app' / 'window.py'} False"


def test_the_import_check_catches_each_wrong_direction(tmp_path):
    violations = runpy.run_path(str(ROOT / ".ci" / "check_imports.py"))["violations"]
    wrong = ["import PySide6.QtCore", "from ...widgets.theme import ink", "from ... import app", "import eegsieve.app"]
    (tmp_path / "pipeline" / "files").mkdir(parents=True)
    (tmp_path / "pipeline" / "files" / "x.py").write_text("\n".join([*wrong, "from ..trials import Trials"]))
    assert [line.split(":")[1] for line in violations(tmp_path)] == ["1", "2", "3", "4"]
    assert violations(ROOT) == []


def test_every_library_that_is_imported_is_declared():
    import tomllib
    from importlib.metadata import packages_distributions

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = project["optional-dependencies"]
    declared = {
        re.split(r"[\[>]", line)[0].lower() for line in project["dependencies"] + extras["onnx"] + extras["cluster"]
    }
    imported, homes = (runpy.run_path(str(ROOT / ".ci" / "check_imports.py"))["imported"], packages_distributions())
    names = {name for folder in FOLDERS for path in (ROOT / folder).rglob("*.py") for _, name in imported(path, ROOT)}
    outside = names - sys.stdlib_module_names - {*FOLDERS, "distributed"}
    assert not [name for name in outside if not declared & {home.lower().replace("_", "-") for home in homes[name]}]
