#!/usr/bin/env python3
"""Sets EEG Sieve up on first use, and starts it. Needs nothing but Python; docs/installing.md says which.

    python3 packaging/launch.py            open the window
    python3 packaging/launch.py --test     run the tests; further arguments go to pytest
    python3 packaging/launch.py ...        anything else goes to the eegsieve command

Everything is installed into .venv in the checkout, or into the folder that EEGSIEVE_VENV names.
"""

from __future__ import annotations

import ctypes
import hashlib
import json
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import sysconfig
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = Path(os.environ.get("EEGSIEVE_VENV") or ROOT / ".venv").absolute()
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OUR_MARK = "made-by-eegsieve"  # a file in an environment that holds nothing else

# What is not made for every computer, by package: its module, and what is missing without it.
OPTIONAL = {
    "mne-lsl": ("mne_lsl", "LSL streams"),
    "pymatreader": ("pymatreader", "MATLAB and EEGLAB files"),
    "onnx": ("onnx", "ONNX export"),
}
# Run by the environment's Python, to say which Python it is and which of these modules it lacks.
PROBE = (
    "import importlib.util, json, sys, sysconfig;"
    "lacks = [name for name in sys.argv[1:] if not importlib.util.find_spec(name)];"
    "print(json.dumps(['%d.%d for ' % sys.version_info[:2] + sysconfig.get_platform(), lacks]))"
)
THIS_PYTHON = f"{sys.version_info.major}.{sys.version_info.minor} for {sysconfig.get_platform()}"

# What Qt's window, sound and speech link against, with the package that has it on Debian and on Arch.
LIBRARIES = {
    "libEGL.so.1": ("libegl1", "libglvnd"),
    "libGL.so.1": ("libgl1", "libglvnd"),
    "libX11-xcb.so.1": ("libx11-xcb1", "libx11"),
    "libXrandr.so.2": ("libxrandr2", "libxrandr"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2"),
    "libgssapi_krb5.so.2": ("libgssapi-krb5-2", "krb5"),
    "libpulse.so.0": ("libpulse0", "libpulse"),
    "libva.so.2": ("libva2", "libva"),
    "libva-drm.so.2": ("libva-drm2", "libva"),
    "libva-x11.so.2": ("libva-x11-2", "libva"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb"),
    "libxcb-sync.so.1": ("libxcb-sync1", "libxcb"),
    "libxcb-xfixes.so.0": ("libxcb-xfixes0", "libxcb"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11"),
}


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036  (this is the one file that older Pythons run)
        return say(f"this is Python {sys.version.split()[0]}. Install Python 3.13, and start again with it.")
    testing = arguments[:1] == ["--test"]
    first_time = not is_set_up("onnx")
    if not set_up("test" if testing else "onnx"):
        return 1
    if not arguments and not has_display():
        say("there is no display, so here is `eegsieve demo` instead of the window.")
        arguments = ["demo"]
    opens_window = not arguments or Path(arguments[0]).is_file()
    if sys.platform.startswith("linux") and (first_time or testing or opens_window):
        provide_libraries()
    if testing:
        os.chdir(ROOT)
        workers = min((os.cpu_count() or 1) + 1, 4)  # one to spare, since tests of streams and sound mostly wait
        return become(["-m", "pytest", f"--numprocesses={workers}", "--dist=worksteal", *arguments[1:]])
    return become(["-m", "eegsieve.app", *arguments])


def say(message: str) -> int:
    print(f"launch.py: {message}", file=sys.stderr, flush=True)
    return 1


def has_display() -> bool:
    screens = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return not sys.platform.startswith("linux") or any(map(os.environ.get, screens))


def become(arguments: list[str]) -> int:
    # -P keeps files in the current folder from standing in for libraries.
    command = [str(PYTHON), "-P", *arguments]
    if os.name != "nt":
        os.execv(command[0], command)
    return wait_for(command)


def wait_for(command: list[str]) -> int:
    """Ctrl+C reaches the child too, which needs time to close its run and release its board."""
    before = signal.signal(signal.SIGINT, lambda *_: None)  # unlike SIG_IGN, a child does not inherit this
    try:
        return subprocess.call(command)
    finally:
        signal.signal(signal.SIGINT, before)


def fingerprint() -> str:
    """Changes when the dependencies do, or when the checkout moves."""
    return hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()


def is_set_up(extra: str) -> bool:
    """The `test` and `bundle` extras each include `onnx`, but not one another."""
    stamps = [VENV / f"eegsieve-{name}.stamp" for name in (("onnx", "test", "bundle") if extra == "onnx" else (extra,))]
    return PYTHON.exists() and any(stamp.exists() and stamp.read_text() == fingerprint() for stamp in stamps)


def set_up(extra: str) -> bool:
    """An environment is kept while it serves. One that another Python made, and that falls short, is built anew."""
    python, lacks = inspect_environment()
    is_replaceable = python != THIS_PYTHON and is_ours()
    if is_replaceable and (lacks or not python):
        return build_anew(extra)
    if not python or "pip" in lacks:
        return create_environment() and install_project(extra)
    if is_set_up(extra) or install_project(extra):
        return True
    if python != THIS_PYTHON and not is_replaceable:
        say(f"{VENV} has Python {python}, and may hold other work. Set EEGSIEVE_VENV to a new folder.")
    return is_replaceable and build_anew(extra)


def is_ours() -> bool:
    """Whether there is an environment that the launcher made, and so may remove."""
    return (VENV / "pyvenv.cfg").exists() and (VENV == ROOT / ".venv" or (VENV / OUR_MARK).exists())


def inspect_environment() -> tuple[str, list[str]]:
    """Its Python, or "" if that does not run; and which of pip and the optional modules it lacks."""
    command = [str(PYTHON), "-I", "-c", PROBE, "pip", *(module for module, _ in OPTIONAL.values())]
    try:
        python, lacks = json.loads(subprocess.check_output(command, stderr=subprocess.DEVNULL))
    except (OSError, ValueError, subprocess.CalledProcessError):
        return "", []
    return python, lacks


def build_anew(extra: str) -> bool:
    """The old environment is put back if the new one fails, so that a computer that worked still does."""
    say(f"{VENV} is incomplete or another Python's, so it is built anew with Python {THIS_PYTHON}.")
    old = VENV.with_name(f"{VENV.name}-replaced-{os.getpid()}")
    try:
        VENV.rename(old)
    except OSError as error:
        say(f"cannot move {VENV} aside ({error.strerror}). Close EEG Sieve, and start again.")
        return False
    is_built = False
    try:
        is_built = create_environment() and install_project(extra)
    finally:
        shutil.rmtree(old if is_built else VENV, ignore_errors=True)
        if not is_built:
            old.rename(VENV)
    return is_built or (is_set_up(extra) and inspect_environment()[0] != "")


def install_project(extra: str) -> bool:
    say(f"setting up in {VENV}. This happens once, and takes a few minutes.")
    if not (pip_installs("--editable", f".[{extra}]") or install_essentials(extra)):
        return False
    if not install_optional(extra):
        return False
    (VENV / f"eegsieve-{extra}.stamp").write_text(fingerprint())
    return True


def install_essentials(extra: str) -> bool:
    if not is_index_reachable():
        return False
    say("not all of it is made for this computer. Installing what is.")
    essentials = [line for line in requirements(extra) if package_of(line) not in OPTIONAL]
    if pip_installs(*essentials) and pip_installs("--no-deps", "--editable", "."):
        return True
    say(
        f"the libraries could not be installed for Python {inspect_environment()[0]}; pip says why above. "
        "Start again with another Python, such as 3.13. docs/installing.md lists the supported systems."
    )
    return False


def install_optional(extra: str) -> bool:
    """Each that is lacking is tried, even where pyproject.toml leaves it out: it may have been built since."""
    python, lacks = inspect_environment()
    missing = []
    for line in requirements(extra):
        module, purpose = OPTIONAL.get(package_of(line), ("", ""))
        if module in lacks and not pip_installs(line.partition(";")[0]):
            missing.append(purpose)
    if missing and not is_index_reachable():  # so that they are tried again at the next start
        return False
    if missing:
        say(f"with Python {python} it runs without {', '.join(missing)}. See docs/installing.md.")
    return True


def package_of(requirement: str) -> str:
    return re.split(r"[^\w.-]", requirement)[0]


def is_index_reachable() -> bool:
    if pip_installs("--dry-run", "--ignore-installed", "--no-deps", "pip"):
        return True
    say("the libraries could not be installed; pip says why above. Check the connection, and start again.")
    return False


def pip_installs(*arguments: str) -> bool:
    """Only ready-built packages are taken, since few users have a compiler. pip then picks a Qt that fits."""
    options = ["--quiet", "--only-binary=:all:", "--no-warn-conflicts"]
    return succeeds([str(PYTHON), "-m", "pip", "install", *options, *arguments])


def requirements(extra: str) -> list[str]:
    import tomllib  # late, since older Pythons lack it and must get as far as being told so

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    lines = project["dependencies"] + project["optional-dependencies"][extra]
    for line in lines:  # which grows by the extras that this one includes
        if included := re.fullmatch(r"eegsieve\[(.*)\]", line):
            lines += [each for name in included[1].split(",") for each in project["optional-dependencies"][name]]
    return [line for line in lines if not line.startswith("eegsieve[")]


def create_environment() -> bool:
    for stamp in VENV.glob("eegsieve-*.stamp"):
        stamp.unlink()
    is_new = not any(VENV.glob("*"))
    if not run_venv():
        return False
    if is_new:
        (VENV / OUR_MARK).touch()
    return True


def run_venv() -> bool:
    create = [sys.executable, "-m", "venv", str(VENV)]
    if succeeds(create):
        return True
    # Debian and Ubuntu ship Python without the part that makes environments.
    package = f"python3.{sys.version_info.minor}-venv"
    lacks_it = shutil.which("apt-get") and not succeeds([sys.executable, "-c", "import ensurepip"])
    if lacks_it and install(package, apt_commands([package])) and succeeds(create):
        return True
    say(f"cannot create {VENV}. Set EEGSIEVE_VENV to a folder that you may write to.")
    return False


def succeeds(command: list[str]) -> bool:
    """Standard output is the program's alone, so whatever setting up prints goes to standard error."""
    quiet = {"DEBIAN_FRONTEND": "noninteractive", "PIP_DISABLE_PIP_VERSION_CHECK": "1"}
    try:
        return subprocess.call(command, stdout=sys.stderr, cwd=ROOT, env={**os.environ, **quiet}) == 0
    except OSError:
        return False


def missing_libraries() -> list[str]:
    missing = []
    for name in LIBRARIES:
        try:
            ctypes.CDLL(name)
        except OSError:
            missing.append(name)
    return missing


def provide_libraries() -> None:
    if missing := missing_libraries():
        install(", ".join(missing), library_commands(missing))


def library_commands(missing: list[str]) -> list[list[str]]:
    if shutil.which("apt-get"):
        return apt_commands([LIBRARIES[name][0] for name in missing])
    if shutil.which("pacman"):
        return [["pacman", "-S", "--needed", "--noconfirm", *sorted({LIBRARIES[name][1] for name in missing})]]
    managers = filter(shutil.which, ("dnf", "zypper"))  # these two find a package by its library
    return [[manager, "install", "-y", *(f"{name}()(64bit)" for name in missing)] for manager in managers][:1]


def apt_commands(packages: list[str]) -> list[list[str]]:
    return [["apt-get", "update", "-qq"], ["apt-get", "install", "-y", "-qq", *packages]]


def install(need: str, commands: list[list[str]]) -> bool:
    """As root, install. Otherwise offer to, or say how."""
    if not commands:
        say(f"missing from this system: {need}. Install it with your package manager.")
        return False
    if os.geteuid() != 0:
        commands = [["sudo", *command] for command in commands]
    line = " && ".join(map(shlex.join, commands))
    say(f"missing from this system: {need}. This command installs it:\n    {line}")
    if os.geteuid() != 0 and not agrees():
        return False
    return [succeeds(command) for command in commands][-1]  # a mirror that fails to update need not stop it


def agrees() -> bool:
    if not (sys.stdin and sys.stdin.isatty() and shutil.which("sudo")):
        return False
    print("Run it now? [y/N] ", end="", file=sys.stderr, flush=True)
    return sys.stdin.readline().strip().lower() in ("y", "yes")


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
