import ctypes
from pathlib import Path
from types import SimpleNamespace

import pytest

from eegsieve.pipeline.base import narrow_paths
from eegsieve.pipeline.base.narrow_paths import narrow_path


def pretend_windows(monkeypatch, short_names):
    """GetShortPathNameW as Microsoft documents it: 0 for what does not exist, the long name where it has no other."""

    def get_short_path_name(long, buffer, size):
        if not Path(long).exists():
            return 0
        buffer.value = str(Path(*(short_names.get(part, part) for part in Path(long).parts)))
        return len(buffer.value)

    kernel = SimpleNamespace(kernel32=SimpleNamespace(GetShortPathNameW=get_short_path_name))
    monkeypatch.setattr(narrow_paths, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(ctypes, "windll", kernel, raising=False)


@pytest.fixture
def home(tmp_path):
    (tmp_path / "José").mkdir()
    return tmp_path / "José"


def test_other_systems_take_any_name(home, monkeypatch):
    monkeypatch.setattr(narrow_paths, "sys", SimpleNamespace(platform="darwin"))
    assert narrow_path(home / "log.txt") == home / "log.txt"


def test_windows_gets_the_short_name_even_for_a_file_yet_to_be_made(home, monkeypatch):
    pretend_windows(monkeypatch, {"José": "JOS~1"})
    assert narrow_path(home / "logs" / "log.txt") == home.parent / "JOS~1" / "logs" / "log.txt"
    assert narrow_path(home.parent / "log.txt") == home.parent / "log.txt"


def test_there_is_none_on_a_drive_without_short_names_or_for_a_missing_accented_name(home, monkeypatch):
    pretend_windows(monkeypatch, {})
    assert narrow_path(home / "log.txt") is None
    assert narrow_path(home / "año.txt") is None
