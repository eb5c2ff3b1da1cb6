import pytest

from eegsieve.pipeline.acquire.cues import Cue, Phase
from eegsieve.widgets.sitting import participant_screen, scenes
from eegsieve.widgets.sitting.participant_screen import CueView, Feedback


@pytest.fixture
def written(qtbot, monkeypatch):
    """Draws a screen, and gives each text on it with its height in pixels."""
    write = scenes.write

    def drawn(cue, feedback):
        found = {}

        def noting(painter, area, text, *style):
            write(painter, area, text, *style)
            found[text] = painter.font().pixelSize()

        for module in (scenes, participant_screen):
            monkeypatch.setattr(module, "write", noting)
        qtbot.addWidget(view := CueView())
        view.resize(1366, 768)
        view.present(cue, feedback)
        view.grab()
        return {text: size for text, size in found.items() if text}

    return drawn


def test_a_cued_trial_shows_its_instruction_and_never_the_models_guess(written):
    feedback = Feedback(("multiplication", "letter writing"), (0.9, 0.1), "multiplication")
    assert list(written(Cue(Phase.TASK, "Compose a letter", "letter writing"), feedback)) == ["Compose a letter"]
    assert list(written(None, feedback)) == ["multiplication"]
