# PyInstaller's recipe, for Linux, Windows and macOS. Run it through bundle.py.
import sys
from importlib.util import find_spec
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_dynamic_libs, collect_submodules, copy_metadata
from PySide6.QtCore import QSize
from PySide6.QtGui import QImageReader

stage = Path(SPECPATH).parent / "build" / "bundle"
source = stage / "eegsieve"


def installed(*modules):
    """Some are not made for every computer."""
    return [name for name in modules if find_spec(name.partition(".")[0])]


# Tabs and commands are imported by name, and these libraries load their parts lazily, so none of them is found by itself.
own = [".".join(path.relative_to(stage).with_suffix("").parts).removesuffix(".__init__") for path in source.rglob("*.py")]
lazy = [name for package in installed("mne", "mne_lsl.lsl", "wakepy", "filelock") for name in collect_submodules(package, lambda n: ".tests" not in n)]

files = [(str(path), str(path.parent.relative_to(stage))) for name in ("resources", "docs") for path in (source / name).rglob("*.*")]
for package in installed("mne", "mne_lsl", "mne_bids"):
    files += collect_data_files(package, excludes=["**/*.so*", "**/*.dll", "**/*.dylib"]) + copy_metadata(package)
for package in installed("brainflow", "edfio", "pybv", "pymatreader", "antio", "curryreader", "mffpy"):
    files += copy_metadata(package)
files += collect_data_files("mffpy") + collect_data_files("spellchecker")
keyboard = {"linux": collect_submodules("Xlib"), "darwin": ["Quartz"]}.get(sys.platform, [])

# BrainFlow ships every system's libraries.
ending = {"win32": "*.dll", "darwin": "*.dylib"}.get(sys.platform, "*.so*")
native = [found for package in installed("brainflow", "mne_lsl", "antio") for found in collect_dynamic_libs(package, search_patterns=[ending])]

reader = QImageReader(str(source / "resources" / "icon.svg"))
reader.setScaledSize(QSize(256, 256))
icon = str(stage / "icon.png")  # PyInstaller converts it for Windows and macOS
assert reader.read().save(icon)

analysis = Analysis(
    [str(Path(SPECPATH) / "start.py")],
    pathex=[str(stage)],
    binaries=native,
    datas=files,
    hiddenimports=[*own, *lazy, "h5py", "pybv", "pymatreader", "antio", "curryreader", "defusedxml", "mffpy", *keyboard],
    hooksconfig={"matplotlib": {"backends": ["Agg", "svg"]}},
    excludes=["dask", "distributed", "hypothesis", "IPython", "mne_qt_browser", "onnxruntime", "pyriemann", "pytest", "qtpy", "tkinter"],
)
# These hooks load setuptools' machinery and more at every start, `eegsieve --help` included.
scripts = [script for script in analysis.scripts if script[0] not in ("pyi_rth_pkgres", "pyi_rth_setuptools")]
modules = PYZ(analysis.pure)


def program(name, console):
    own_icon = None if sys.platform.startswith("linux") else icon
    return EXE(modules, scripts, exclude_binaries=True, name=name, console=console, icon=own_icon)


# On Windows and macOS a program either has a console or has none, so there is one of each.
programs = [program("eegsieve", True)]
if not sys.platform.startswith("linux"):
    programs.insert(0, program("EEG Sieve", False))
folder = COLLECT(*programs, analysis.binaries, analysis.datas, name="eegsieve")

if sys.platform == "darwin":
    reasons = {
        "NSBluetoothAlwaysUsageDescription": "To receive EEG from a headset.",
        "NSLocalNetworkUsageDescription": "To find and receive EEG streams, and to send decisions.",
        "LSBackgroundOnly": False,
    }
    BUNDLE(folder, name="EEG Sieve.app", icon=icon, bundle_identifier="eegsieve", info_plist=reasons)
