"""Whole sittings in the window. `test_real_screen.py` gives them an X server."""

import os
import shutil
import subprocess
import threading
from dataclasses import replace
from functools import cache

import hearing
import numpy as np
import pytest
import switches
from pdfs import text_of
from PySide6.QtGui import QDesktopServices
from scipy import signal
from talks import WATCHER

from eegsieve.app.services import sound
from eegsieve.app.tabs.live.conversation import ConversationPanel
from eegsieve.app.tabs.live.simulated import SimulatedPanel
from eegsieve.pipeline import read
from eegsieve.pipeline.acquire.protocol import load_protocol
from eegsieve.pipeline.acquire.sources.addresses import Address
from eegsieve.pipeline.live.choices.log import read_log
from eegsieve.pipeline.participants.folder import Participant
from eegsieve.pipeline.participants.setup import Setup

SPEAKER = sound._speaker  # before `quiet_room` takes it away


def sit_with(user, folder, **setup):
    Participant(folder).save_setup(Setup(**setup))
    user.window.show_home()
    user.window.home.sit_with(Participant(folder))
    user.wait(lambda: user.state.code == folder.name)
    return user.window.driver


def converse(user):
    user.follow_guide("Start a conversation")
    panel = user.window.findChild(ConversationPanel)
    user.wait(panel.ask.isVisible)
    return panel, user.window.findChild(SimulatedPanel).wish


def test_a_new_participant_calibrates_picks_a_phrase_and_spells_a_word(user, person, tmp_path):
    person.traits = WATCHER
    driver = sit_with(user, tmp_path / "P01", phrases=("Water", "Music", "Nurse"))
    for answer in ("Yes, they can", "No, never", "Connect", "Start recording", "Use it"):
        user.follow_guide(answer)
    panel, wish = converse(user)
    for words, action in (("Music", panel.phrases), ("Zoe", panel.spell)):
        wish.setText(words)
        action.trigger()
        user.wait(lambda words=words: panel.answer.text() == words)
    driver.change(slow=True)
    assert driver.conversation._session.pace.turn_seconds > 1 / 3
    driver.conversation.stop_asking()
    user.choose_instead("End the conversation")
    user.wait(lambda: not driver.runs.is_running)
    assert read_log(tmp_path / "P01" / "P01_run-02.vhdr").summary() == "2 answers: Music, Zoe"
    kept = Participant(tmp_path / "P01").setup()
    assert (kept.road, kept.photosensitive, kept.words) == ("flashes", False, ("ZOE",))
    answers = user.show("train").answers
    answers._look_for_runs()
    user.wait(lambda: answers.run.currentText() == "P01_run-02")
    answers.replay.click()
    user.wait(lambda: "are those of the log" in answers.banner.text())
    assert "Music" in [row[4] for row in answers.table.as_sorted().rows]


def spectra_of(sound):
    """Without the holes of silence that a busy machine leaves."""
    return np.sqrt(signal.spectrogram(sound[sound != 0], nperseg=256, noverlap=192, mode="magnitude")[2][2:50])


@cache
def as_said(words):
    """Their beginning, as espeak-ng says them."""
    wave = subprocess.run(["espeak-ng", "--stdout", words], capture_output=True, check=True).stdout
    said = spectra_of(np.frombuffer(wave[44:], "<i2").astype(float))[:, 16:80]  # a sink can lose the very start
    return (said - said.mean()) / said.std()


def likeness(sound, words):
    if np.count_nonzero(sound) < hearing.RATE // 4:
        return 0.0
    stretches = np.lib.stride_tricks.sliding_window_view(spectra_of(sound), as_said(words).shape)[0]
    return ((stretches * as_said(words)).mean(axis=(1, 2)) / stretches.std(axis=(1, 2))).max()


def is_in(sound, words):
    return likeness(sound, words) > 0.95


def slow_down_for_words(source):
    """Gives the words of each cue as it comes. The source then crawls, so that a busy machine has time to say them."""
    spoken, follow = [], source.follow

    def following(cue):
        follow(cue)
        if cue.text:
            source.speed = 0.1
            spoken.append(cue.text)

    source.follow = following
    return spoken


@pytest.mark.skipif(not shutil.which("espeak-ng"), reason="espeak-ng is not installed")
def test_a_question_and_its_answer_are_heard_logged_and_reported(user, person, tmp_path, monkeypatch, choose):
    monkeypatch.setattr(sound, "_speaker", SPEAKER)
    monkeypatch.setattr(sound, "_qt_voice", lambda parent: None)  # as without speech-dispatcher
    monkeypatch.setattr(sound.Sound, "beep", lambda self, pitch: None)  # sped up, it would drown the next word
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: True)
    person.traits = switches.PERSON
    with hearing.room(monkeypatch) as room:
        driver = sit_with(user, tmp_path / "P01")
        user.choose_instead("No, or hardly")
        driver.choose_protocol(replace(load_protocol("switch"), prepare_seconds=1.0, rest_varies=1.0, opening=""))
        for answer in ("Connect", "Start recording", "Use it"):
            user.follow_guide(answer)
        panel, wish = converse(user)
        assert "no sound" in driver.headset.stage.missing
        room.plug_in_a_speaker()
        driver.headset.stage.set_muted(False)
        user.wait(lambda: not driver.headset.stage.missing)
        spoken = slow_down_for_words(driver.headset.acquisition.source)
        wish.setText("No")
        user.qtbot.keyClicks(panel.question, "Are you in pain?\r")

        def has_ended():
            return panel.answer.text() == "No" and panel.ask.isVisible()

        heard = []
        while not has_ended():
            since = len(room.heard())
            user.wait(lambda: len(spoken) > len(heard) or has_ended())
            for words in spoken[len(heard) :]:
                user.wait(lambda words=words, since=since: user.qtbot.wait(150) or is_in(room.heard()[since:], words))
                heard.append(words)
                driver.headset.acquisition.source.speed = 100.0
        assert not is_in(room.heard(), "Water")
        driver.headset.stage.close()
    user.choose_instead("End the conversation")
    user.wait(lambda: not driver.runs.is_running)
    (entry,) = read_log(tmp_path / "P01" / "P01_run-02.vhdr").entries
    assert (entry.question, entry.answer) == ("Are you in pain?", "No")
    assert (heard[0], heard[-1], set(heard[1:-1])) == ("Are you in pain?", "No", {"Yes", "No"})
    assert len(heard) >= entry.turns + 2
    choose(report := tmp_path / "report.pdf")
    driver.report()
    user.answer("Include them")
    assert "report.pdf" in user.dismiss()
    assert "Are you in pain? No" in text_of(report) and "no basis for consent" in text_of(report)


def test_through_lsl_the_recorded_flashes_line_up_with_the_signal(user, tmp_path):
    """One channel of the stream is a photodiode on the participant's screen."""
    from mne_lsl import lsl

    name, names = f"photodiode-{os.getpid()}", ["Oz", "PO7", "PO8", "Cz"]
    described = lsl.StreamInfo(name, "EEG", len(names), 250.0, "float32", name)
    described.set_channel_names(names)
    described.set_channel_units("microvolts")
    outlet, stop, lit_at = lsl.StreamOutlet(described), threading.Event(), []

    def send():
        rng, began, sent = np.random.default_rng(0), lsl.local_clock(), 0
        while not stop.wait(0.02):
            times = began + np.arange(sent, int((lsl.local_clock() - began) * 250)) / 250
            values = rng.normal(0, 5, (len(times), len(names))).astype(np.float32)
            since = times[:, None] - np.array(lit_at[-3:])
            values[:, 0] += 60 * ((since >= 0) & (since < 0.06)).any(axis=1)
            if len(times) > 1:
                outlet.push_chunk(values, times)
                sent += len(times)

    driver = sit_with(user, tmp_path / "P01", road="flashes", can_see=True, photosensitive=False)
    screen, paint = driver.headset.stage.screen, type(driver.headset.stage.screen).paintEvent

    def watched(self, event):
        paint(self, event)
        if self is screen and self._is_lit and (not lit_at or lsl.local_clock() - lit_at[-1] > 0.12):
            lit_at.append(lsl.local_clock())

    type(screen).paintEvent = watched
    (sender := threading.Thread(target=send)).start()
    try:
        driver.headset.connect_to(Address("lsl", name))
        user.follow_guide("Start recording")
        user.qtbot.waitUntil(lambda: len(lit_at) > 40, timeout=60_000)
        driver.runs.stop()
        user.wait(lambda: not driver.runs.is_running)
        driver.headset.release()
    finally:
        stop.set()
        sender.join()
    recording = read(tmp_path / "P01" / "P01_run-01.vhdr")
    edges = np.flatnonzero(np.diff((recording.read()[0] > 30).astype(int)) > 0) + 1
    flashes = np.array([event.sample for event in recording.events if event.label.startswith("lit/")])
    errors = (flashes - edges[np.abs(flashes[:, None] - edges).argmin(axis=1)]) / 250
    print(f"{len(flashes)} flashes, {1000 * np.median(errors):.0f} ms after the light, SD {1000 * errors.std():.0f} ms")
    assert len(flashes) >= 15 and np.median(np.abs(errors)) < 0.06  # the next flash is 150 ms away
