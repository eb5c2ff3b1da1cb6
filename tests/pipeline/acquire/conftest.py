import pytest


@pytest.fixture(autouse=True)
def no_waiting_for_the_disk(monkeypatch):
    """What a power cut would leave is tested in files/runs."""
    monkeypatch.setattr("os.fsync", lambda descriptor: None)
