import importlib.util
import os
import subprocess
import sys
from pathlib import Path

import pytest

from eegsieve.pipeline.base.optional import OPTIONAL

ROOT = Path(__file__).parents[2]
linux_only = pytest.mark.skipif(not sys.platform.startswith("linux"), reason="about Linux's system libraries")


@pytest.fixture
def launch(tmp_path, monkeypatch):
    """The launcher on a make-believe Debian. `ran` lists what it would have run.

    Like pip, it installs all of a command or none: `unbuilt` gives the packages without a wheel, by Python.
    """
    monkeypatch.setenv("EEGSIEVE_VENV", str(tmp_path / "venv"))
    monkeypatch.setenv("DISPLAY", ":0")
    spec = importlib.util.spec_from_file_location("launch", ROOT / "packaging" / "launch.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.ran, module.unbuilt, module.is_online = [], {}, True
    config = module.VENV / "pyvenv.cfg"

    def succeeds(command):
        module.ran.append(" ".join(command))
        if command[1:3] == ["-m", "venv"]:
            module.PYTHON.parent.mkdir(exist_ok=True, parents=True)
            module.PYTHON.touch()
            config.write_text(module.THIS_PYTHON)
        return command[1:4] != ["-m", "pip", "install"] or pip_installs(command[4:])

    def pip_installs(arguments):
        packages = set(map(module.package_of, module.requirements("test") if ".[" in arguments[-1] else arguments))
        if not module.is_online or packages & module.unbuilt.get(config.read_text(), set()):
            return False
        for package in packages & set(module.OPTIONAL):
            (module.VENV / module.OPTIONAL[package][0]).touch()
        return True

    def inspect_environment():
        lacks = [name for name, _ in module.OPTIONAL.values() if not (module.VENV / name).exists()]
        return (config.read_text(), lacks) if module.PYTHON.exists() else ("", [])

    module.really_inspect = module.inspect_environment
    monkeypatch.setattr(module, "succeeds", succeeds)
    monkeypatch.setattr(module, "inspect_environment", inspect_environment)
    monkeypatch.setattr(module, "become", lambda arguments: module.ran.append(" ".join(arguments)))
    monkeypatch.setattr(module, "LIBRARIES", {})
    monkeypatch.setattr(module.shutil, "which", lambda name: name in ("apt-get", "sudo"))
    monkeypatch.chdir(tmp_path)
    return module


def start_with(launch, python):
    launch.THIS_PYTHON = python
    return launch.set_up("onnx")


def test_it_sets_up_once_and_passes_the_arguments_on(launch, capsys):
    launch.main(["info", "a.edf"])
    assert "-m venv" in launch.ran[0] and launch.ran[1].endswith("--editable .[onnx]")
    launch.ran.clear()
    launch.main(["info", "a.edf"])
    assert launch.ran == ["-m eegsieve.app info a.edf"]
    launch.main(["--test", "-x"])
    assert launch.ran[-2].endswith(".[test]") and launch.ran[-1].startswith("-m pytest")
    assert capsys.readouterr().out == ""


def test_the_tests_setup_serves_the_program_but_not_the_bundle(launch):
    launch.main(["--test"])
    assert launch.is_set_up("onnx") and not launch.is_set_up("bundle")


def test_a_failed_setup_is_tried_again(launch, capsys):
    launch.is_online = False
    assert launch.main([]) == 1 and "Check the connection" in capsys.readouterr().err
    assert not launch.is_set_up("onnx")


def test_it_installs_without_what_is_not_made_for_this_computer_and_says_so(launch, capsys):
    launch.unbuilt = {"Intel Mac": {"mne-lsl"}}
    assert start_with(launch, "Intel Mac") and launch.inspect_environment()[1] == ["mne_lsl"]
    said = capsys.readouterr().err
    assert "without LSL streams." in said and "connection" not in said
    launch.ran.clear()
    assert start_with(launch, "Intel Mac") and not launch.ran


@pytest.mark.parametrize("unbuilt", ["PySide6-Essentials", "pymatreader"])
def test_an_unsuitable_environment_is_built_anew_by_another_python(launch, capsys, tmp_path, unbuilt):
    launch.unbuilt = {"3.16": {unbuilt}}
    assert start_with(launch, "3.16") == (unbuilt == "pymatreader")
    assert "connection" not in capsys.readouterr().err
    assert start_with(launch, "3.13") and launch.inspect_environment() == ("3.13", [])
    assert start_with(launch, "3.16") and launch.inspect_environment() == ("3.13", [])
    assert list(tmp_path.iterdir()) == [launch.VENV]


def test_an_environment_that_worked_is_put_back_if_the_new_one_fails(launch):
    launch.unbuilt = {"3.15": {"pymatreader"}}
    start_with(launch, "3.15")
    launch.is_online = False
    assert start_with(launch, "3.13") and launch.inspect_environment() == ("3.15", ["pymatreader"])


def test_an_environment_of_the_users_own_is_never_removed(launch, capsys):
    launch.unbuilt = {"3.16": {"numpy"}}
    launch.THIS_PYTHON = "3.16"
    launch.run_venv()
    (launch.VENV / "their work").touch()
    assert not start_with(launch, "3.13") and "Set EEGSIEVE_VENV" in capsys.readouterr().err
    assert (launch.VENV / "their work").exists()


def test_it_recognises_a_real_python_and_what_that_lacks(launch):
    assert launch.really_inspect() == ("", [])
    assert {module for module, _ in launch.OPTIONAL.values()} == set(OPTIONAL)
    launch.PYTHON = Path(sys.executable)
    launch.OPTIONAL = {"there": ("numpy", ""), "absent": ("not_installed", "")}
    assert launch.really_inspect() == (launch.THIS_PYTHON, ["not_installed"])


@linux_only
def test_without_a_display_it_runs_the_demo(launch, monkeypatch, capsys):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    launch.main([])
    assert launch.ran[-1] == "-m eegsieve.app demo" and "no display" in capsys.readouterr().err


@linux_only
@pytest.mark.parametrize(("user", "agrees", "runs"), [(0, False, ""), (1000, True, "sudo "), (1000, False, None)])
def test_missing_libraries_are_installed_offered_or_named(launch, monkeypatch, capsys, user, agrees, runs):
    launch.LIBRARIES.update({"libnot-there.so.1": ("libnot-there1", ""), "libm.so.6": ("libc6", "")})
    monkeypatch.setattr(os, "geteuid", lambda: user)
    monkeypatch.setattr(launch, "agrees", lambda: agrees)
    launch.main([])
    command = "apt-get install -y -qq libnot-there1"
    assert capsys.readouterr().err.rstrip().endswith(command)
    assert [line for line in launch.ran if command in line] == ([] if runs is None else [runs + command])


def test_it_needs_the_standard_library_only():
    program = "import runpy, sys; print(runpy.run_path(sys.argv[1])['ROOT'])"
    out = subprocess.check_output(
        [sys.executable, "-I", "-S", "-c", program, ROOT / "packaging" / "launch.py"], text=True
    )
    assert out.strip() == str(ROOT.resolve())


@pytest.mark.skipif(os.name == "nt", reason="sends Ctrl+C as a POSIX signal")
def test_ctrl_c_leaves_the_child_time_to_release_its_board(launch, tmp_path):
    child = "import os, pathlib, time; os.kill(os.getppid(), 2); time.sleep(0.6); pathlib.Path('released').touch()"
    assert launch.wait_for([sys.executable, "-c", child]) == 0
    assert (tmp_path / "released").exists()
