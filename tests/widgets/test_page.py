"""What a flash puts on the screen, measured in its pixels."""

import numpy as np
import pytest
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPainter

from eegsieve.pipeline.acquire.cues import Cue, Page, Phase
from eegsieve.pipeline.choosing.pace import Pace
from eegsieve.widgets.sitting.page import draw_page
from eegsieve.widgets.sitting.participant_screen import ParticipantScreen


def pixels(page, width, height):
    image = QImage(width, height, QImage.Format.Format_RGBA8888)
    image.fill(0)
    with QPainter(image) as painter:
        draw_page(painter, QRectF(image.rect()), page)
    return np.frombuffer(image.constBits(), np.uint8).reshape(height, width, 4)[..., :3].copy()


@pytest.mark.parametrize("size", [(480, 270), (320, 240), (270, 480)])
def test_a_flash_is_small_and_never_a_saturated_red(qapp, size):
    for count in range(6, 56):
        labels = tuple("W" if count > 13 else "A long phrase" for _ in range(count))
        lit = tuple(map(int, Pace.of_flashes().order(list(map(str, range(count))), np.random.default_rng(0)).next()))
        dark, bright = (pixels(Page("", labels, lit=each, flash_seconds=0.08), *size) for each in ((), lit))
        changed = bright[(dark != bright).any(axis=2)].astype(float)
        assert 0.005 < len(changed) / dark[..., 0].size < 0.035
        assert (changed[:, 0] / changed.sum(axis=1)).max() < 0.5  # WCAG's limit is 0.8


def test_the_screen_refuses_a_fourth_flash_within_a_second_and_says_so(qtbot, monkeypatch):
    monkeypatch.setattr("eegsieve.widgets.sitting.participant_screen.time.monotonic", lambda: 5.0)
    qtbot.addWidget(screen := ParticipantScreen())
    screen.show()
    shown = []
    for _ in range(5):
        screen.present(Cue(Phase.FLASH, page=Page("", tuple("abcdef"), lit=(1,), flash_seconds=0.08)), None)
        screen.draw_now(shown.append)
    assert shown == [True, True, True, False, False]
