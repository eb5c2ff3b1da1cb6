"""A sender that restarts under a new source id is joined only on the operator's word."""

import argparse
import os
import sys
from types import SimpleNamespace

import pytest
from PySide6.QtWidgets import QMessageBox
from rigs import PretendHeadset

from eegsieve.app.cli import source_options
from eegsieve.app.sitting import headset
from eegsieve.pipeline.acquire import acquisition
from eegsieve.pipeline.acquire.acquisition import Link, State
from eegsieve.pipeline.acquire.sources.addresses import Address
from eegsieve.pipeline.acquire.sources.source import Namesake
from eegsieve.pipeline.sitting.state import Connection


class Restarting(PretendHeadset):
    def open(self):
        if self.trouble:
            raise Namesake("It is from <b>7741</b> on lab.", lambda: setattr(self, "trouble", None))
        return super().open()

    def read(self, most):
        self.time += 0.02
        return super().read(most)


@pytest.fixture
def source(monkeypatch):
    made = Restarting()
    for module in (headset, source_options):
        monkeypatch.setattr(module, "make_source", lambda *_, **__: made)
    monkeypatch.setattr(acquisition, "_RETRY", 0.05)
    return made


@pytest.mark.parametrize("is_accepted", [True, False])
def test_the_window_asks_and_the_question_goes_when_the_signal_is_back(driver, source, wait, is_accepted):
    def boxes():
        return [box for box in driver.window.findChildren(QMessageBox) if box.isVisible()]

    driver.headset.connect_to(Address("lsl", "Cap"))
    wait(lambda: driver.state.connection == Connection.CONNECTED)
    source.trouble = "throws"
    wait(boxes)
    (box,) = boxes()
    assert "7741" in box.text() and "7741" in driver.headset.problem and box.defaultButton().text().startswith("No")
    if is_accepted:
        next(button for button in box.buttons() if button.text().startswith("Yes")).click()
    else:
        source.trouble = None
    wait(lambda: driver.state.connection == Connection.CONNECTED)
    assert not boxes()


def test_the_command_line_asks(source, monkeypatch, capsys):
    reading, typing = os.pipe()
    monkeypatch.setattr(sys, "stdin", SimpleNamespace(isatty=lambda: True, fileno=lambda: reading))
    source_options.add_source_options(parser := argparse.ArgumentParser())
    with source_options.connected(parser.parse_args(["--source", "lsl:Cap"])) as (connection, _):
        source.trouble = "throws"
        for link in (event for event in connection.follow() if isinstance(event, Link)):
            if isinstance(link.cause, Namesake):
                os.write(typing, b"yes\n")
                os.close(typing)
            elif link.state != State.RECONNECTING:
                break
    assert link.state == State.STREAMING and "type yes" in capsys.readouterr().err
