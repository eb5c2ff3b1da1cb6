import csv
from dataclasses import replace
from functools import cache
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtCore import QPointF, QSettings, Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication
from scipy import signal

from eegsieve.app.tabs.visualize.tab import (
    VIEWS,
    InsideView,
    ProjectionView,
    RawView,
    ScalpView,
    SelectionView,
    SpectraView,
)
from eegsieve.pipeline.acquire.sources.simulator import Traits, simulate
from eegsieve.pipeline.eeg.recording import ArraySignal
from eegsieve.pipeline.eeg.selection import Selection
from eegsieve.pipeline.evaluate.comparison import compare_trials
from eegsieve.widgets import theme
from eegsieve.widgets.scalp.scalp_map import scale_of

LEFT = Qt.MouseButton.LeftButton
SMALL_CAP = ("Fp1", "Fp2", "F3", "C3", "Cz", "C4", "P3", "P4")
AWKWARD = ("<b>left</b> & co", '=SUM(A1) "右"')


def choose_result(workspace, method, **settings):
    workspace.change_plan(methods=(method,), settings=settings, folds=2)
    comparison = compare_trials(workspace.trials, workspace.plan)
    workspace.set_results(comparison, comparison.results[0])
    return comparison.results[0]


def drag(qtbot, plot, start, stop):
    """Between two points in the plot's own units."""
    first, last = (plot.mapFromScene(plot.getViewBox().mapViewToScene(QPointF(*at))) for at in (start, stop))
    for act, at in ((None, first), (qtbot.mousePress, first), (None, (first + last) / 2), (None, last)):
        qtbot.wait(20)  # pyqtgraph drops moves that follow each other closely
        act(plot.viewport(), LEFT, pos=at) if act else qtbot.mouseMove(plot.viewport(), at)
    qtbot.mouseRelease(plot.viewport(), LEFT, pos=last)


@pytest.mark.parametrize(("task", "x"), [("left", 0.4), ("right", -0.4), ("feet", 0)])
def test_the_planted_electrode_is_painted_at_its_place_and_side(workspace, show, task, x):
    workspace.show([simulate((task, "rest"), 12, Traits(effect=0.7))], Selection())
    head = show(ScalpView).head
    head.set_badges({})
    image, outline = head.grab().toImage(), head.head
    spots = [(a, b) for a in np.linspace(-0.7, 0.7, 29) for b in np.linspace(-0.7, 0.7, 29)]
    colours = [image.pixelColor(outline.point(spot).toPoint()) for spot in spots]
    hot = [spot for spot, c in zip(spots, colours, strict=True) if c.red() > 2.5 * c.green()]
    assert np.mean(hot, axis=0) == pytest.approx((x, 0), abs=0.06)
    assert outline.point((-1, 0)).x() < outline.point((1, 0)).x()
    assert outline.point((0, 1)).y() < outline.point((0, -1)).y()


def test_the_data_choose_the_band_until_the_user_does_and_again_for_the_next_person(
    tab, workspace, simulated, settle, show
):
    view = show(ScalpView)
    best = view.maps.look.band
    assert (view.band.low.value(), view.band.high.value()) == best
    assert not view.band.best.isEnabled()
    for release in (view.band.best.click, lambda: workspace.show([replace(simulated, name="next")], Selection())):
        tab.focus.set_band(35, 45)
        settle()
        assert view.figure.title.text().startswith("No single electrode")
        release()
        settle()
        assert tab.focus.band == view.maps.look.band == best


def test_a_map_has_its_bars_colours_and_marks_what_is_beyond_luck(workspace, simulated, settle, show):
    view = show(ScalpView)
    for recording in (simulated, simulate(traits=Traits(effect=0))):
        workspace.show([recording], Selection())
        for kind in range(3):
            view.kind.setCurrentIndex(kind)
            settle()
            assert view.head.sure == {pick.name for pick in view.maps.beyond_luck()}
            assert bool(view.head.sure) == (recording is simulated)
            scale, image = scale_of(view.maps), view.head._image()
            area = view.head._map_area(view.head.head)
            for name, value in view.maps.of(0).items():
                at = (view.head.head.point(view.maps.positions[name]) - area.topLeft()) * (image.width() / area.width())
                assert image.pixelColor(at.toPoint()).getRgb() == pytest.approx(scale.colour(value).getRgb(), abs=20)


def test_the_pictures_of_a_method_follow_train_and_the_trials(workspace, settle, show):
    view = show(ProjectionView)
    assert view.kind.currentText() == "Decision of auto"
    result = choose_result(workspace, "csp")
    settle()
    assert view.cloud.projection.sorting is result.scores
    workspace.select(window=(1, 3))
    settle()
    assert view.kind.currentText() == "Decision of csp"
    assert view.cloud.projection.trials is workspace.trials


def test_a_bottleneck_of_a_few_electrodes_is_not_passed_off_as_the_method(tab, workspace, settle, show):
    workspace.change_plan(settings={"bottleneck.iterations": 10, "bottleneck.rows": 200}, folds=2)
    workspace.select(channels=("C3", "C4", "Cz"))
    tab.focus.set_electrodes(["C3", "C4"])
    view = show(ProjectionView)
    view.kind.setCurrentText("Bottleneck: power")
    settle()
    assert view.figure.title.text().startswith("From C3 and C4 alone, not the method's score.")


def test_drawn_spectra_equal_scipys(tab, workspace, show):
    tab.focus.set_electrodes(["O1", "C3"])
    tab.focus.set_spatial("as recorded")
    for plot, name in zip(show(SpectraView).grid.spectra, ["O1", "C3"], strict=True):
        for label, curve in enumerate(plot.curves):
            own = workspace.trials.X[workspace.trials.y == label, workspace.trials.channels.index(name)]
            freqs, power = signal.welch(own, 250, "hann", 250, nfft=500)
            shown = (freqs >= 1) & (freqs <= 45)
            assert np.allclose(curve.getData(), [freqs[shown], np.mean(10 * np.log10(power), axis=0)[shown]])


def test_dragging_chooses_the_window_and_the_band(qtbot, tab, workspace, settle, show):
    tab.focus.set_band(8, 30)
    view = show(SpectraView)
    drag(qtbot, view.grid.maps[0][0], (2, 20), (1.5, 25))
    settle()
    assert workspace.trials.window == pytest.approx((0, 3.5), abs=0.06)
    assert tab.focus.band == pytest.approx((13, 35), abs=0.5)
    assert workspace.plan.band is None
    view.train.click()
    drag(qtbot, view.grid.spectra[0], (tab.focus.band[1], 5), (24, 5))
    assert workspace.plan.band == tab.focus.band == pytest.approx((13, 24), abs=0.5)
    view.train.click()
    assert workspace.plan.band is None


def test_the_slider_changes_map_and_head_at_once_and_reaches_train(workspace, jobs, settle, show):
    workspace.change_plan(settings={"csp.filters": 4})
    view = show(SelectionView)
    view.kind.setCurrentText("Kept by the method acsfc")
    settle()
    few = view.grid.kept.sum()
    view.slider.setValue(10)
    assert jobs.idle
    assert np.array_equal(view.grid.kept, view.grid.scores > 0.1 * view.grid.scores.max())
    assert few < view.grid.kept.sum() == sum(int(badge.text or 0) for badge in view.head.badges.values())
    view.send.click()
    assert workspace.plan.settings == {"csp.filters": 4, "acsfc.threshold": 0.1}
    workspace.change_plan(settings={"acsfc.threshold": 0.8})
    assert view.slider.value() == 80


def test_what_is_selected_in_one_view_is_selected_in_all(qtbot, tab, workspace, show):
    grid = show(SelectionView).grid
    qtbot.mouseClick(grid, LEFT, pos=grid.cell(workspace.trials.channels.index("P3"), 5).center().toPoint())
    scalp = show(ScalpView)
    assert scalp.head.selected == ("P3",)
    assert "14–20 Hz" in scalp.figure.title.text()
    at = scalp.head.head.point(scalp.maps.positions["O2"]).toPoint()
    qtbot.mouseClick(scalp.head, LEFT, Qt.KeyboardModifier.ControlModifier, at)
    spectra = show(SpectraView)
    assert spectra.rhythms.spectra.panels == ("P3", "O2")
    assert spectra.grid.spectra[0].band.getRegion() == (14, 20)


def test_clicking_a_point_opens_that_trial_in_its_own_recording(qtbot, tab, workspace, simulated, settle, show):
    workspace.show([simulated, replace(simulate(per_class=8, seed=1), name="second")], Selection())
    view = show(ProjectionView)
    assert "held-out trials" in view.figure.title.text()
    cloud, projection = view.cloud, view.cloud.projection
    distances = np.sort(np.linalg.norm(projection.points[:, None] - projection.points, axis=2))[:, 1]
    point = np.argmax(distances * (workspace.trials.run[projection.index] == 1))
    at = cloud.mapFromScene(cloud.getViewBox().mapViewToScene(QPointF(*projection.points[point])))
    qtbot.mouseClick(cloud.viewport(), LEFT, pos=at)
    settle()
    onset = workspace.trials.onset[projection.index[point]]
    assert isinstance(tab.view, RawView)
    assert tab.focus.trial == ("second", onset)
    assert tab.view.recording.currentText() == "second"
    assert tab.view.browser.view.start < onset / 250 + 0.5 < tab.view.browser.view.stop


@pytest.mark.parametrize("in_sight", [True, False])
def test_a_recording_that_is_picked_shows_in_raw_eeg(tab, workspace, simulated, settle, show, in_sight):
    second = replace(simulate(per_class=8, seed=1), name="second")
    workspace.show([simulated, second], Selection())
    show(ScalpView)
    tab.focus.set_trial((simulated.key, simulated.events[0].sample))
    tab.setVisible(in_sight)
    workspace.recording_picked.emit(second)
    tab.show()
    settle()
    assert tab.view.recording.currentText() == "second"
    assert tab.view.browser.sheet.seconds == second.seconds


def test_an_electrode_without_a_position_is_listed_and_can_be_placed(qtbot, workspace, simulated, settle, show):
    workspace.show([replace(simulated, channels=("one", "two", *simulated.channels[2:]))], Selection())
    view = show(ScalpView)
    assert "one, two" in view.figure.caption.text()
    view.placing.place.click()
    qtbot.mouseClick(view.head, LEFT, pos=view.head.head.point((-0.25, 0.75)).toPoint())
    settle()
    view.placing.place.click()
    qtbot.keyClicks(view.placing.like, "fp2\r")
    settle()
    assert view.maps.positions["one"] == pytest.approx((-0.25, 0.75), abs=0.01)
    assert view.maps.positions["two"] == pytest.approx((0.25, 0.76), abs=0.02)
    assert "position" not in view.figure.caption.text()
    workspace.show([simulated], Selection({"left": "left"}))
    settle()
    assert view.placing.isHidden()


def test_only_the_view_that_shows_is_computed_and_a_stopped_one_can_go_on(tab, workspace, jobs, settle, show):
    spectra, scalp = show(SpectraView), show(ScalpView)
    before = spectra.rhythms, scalp.maps
    workspace.select(window=(1, 3))
    settle()
    assert spectra.rhythms is before[0]
    assert scalp.maps is not before[1]
    tab.show_view(SpectraView)
    jobs.cancel()
    settle()
    assert not spectra.ready
    spectra.again.click()
    settle()
    assert spectra.ready
    assert spectra.rhythms is not before[0]


def test_the_inside_of_a_model_appears_when_it_applies(tab, workspace, settle, show):
    button = tab.switcher.buttons[VIEWS.index(InsideView)]
    choose_result(workspace, "csp")
    assert button.isHidden()
    choose_result(workspace, "dct:quest", **{"quest.prune": False})
    view = show(InsideView)
    root = view.tables()["Decision tree"]().records()[0]
    assert root["Feature"].split()[0] in workspace.trials.channels
    assert root["left"] + root["right"] == 30
    workspace.select(channels=("C3", "C4"))
    settle()
    assert view.figure.caption.text().startswith("Out of date")
    choose_result(workspace, "speccsp")
    assert [plot.lines[0].yData.sum() for plot in view.weights.plots] == pytest.approx([1] * len(view.weights.plots))
    choose_result(workspace, "bottleneck", **{"bottleneck.iterations": 40, "bottleneck.rows": 400})
    settle()
    errors, (given, rebuilt) = view.errors.lines[0].yData, (line.yData for line in view.signal.lines)
    assert errors[-1] < errors[0] / 2
    assert np.corrcoef(given, rebuilt)[0, 1] > 0.7
    workspace.set_results(None)
    assert button.isHidden()
    assert isinstance(tab.view, RawView)


def test_the_removed_ica_component_sits_over_the_eyes(workspace, settle, show):
    channels = ("Fp1", "Fp2", "C3", "Cz", "C4", "O1")
    workspace.show([simulate(per_class=8, traits=Traits(channels, blinks_per_minute=25))], Selection())
    view = show(ScalpView)
    assert view.kind.findText("Removed ICA components") < 0
    choose_result(workspace, "ica-csp", **{"ica-csp.algorithm": "sobi"})
    view.kind.setCurrentText("Removed ICA components")
    settle()
    assert view.maps.titles[0] == "1: eye"
    assert channels[view.maps.values[0].argmax()] in ("Fp1", "Fp2")


@pytest.mark.parametrize("kind", VIEWS, ids=lambda kind: kind.title)
def test_every_view_saves_light_pictures_and_plain_numbers(tab, workspace, settle, show, choose, tmp_path, kind):
    workspace.select(classes=dict(zip(("left", "right"), AWKWARD, strict=True)), channels=("C3", "C4"))
    settle()
    choose_result(workspace, "dct")
    QSettings().setValue("pictures/dpi", 150)
    theme.apply_scheme(dark=True)
    show(kind)
    tab.save_menu.aboutToShow.emit()
    figure, *numbers = tab.save_menu.actions()
    for name in ("view.png", "view.svg"):
        choose(tmp_path / name)
        figure.trigger()
    assert theme.is_dark()
    image = QImage(str(tmp_path / "view.png")).convertToFormat(QImage.Format.Format_Grayscale8)
    greys = np.array(image.constBits())
    assert np.median(greys) > 200
    assert greys.min() < 60
    words = " ".join(ElementTree.parse(tmp_path / "view.svg").getroot().itertext())
    assert ("C3" if kind in (ScalpView, SelectionView) else AWKWARD[0]) in words
    assert numbers
    for index, action in enumerate(numbers):
        choose(path := tmp_path / f"{index}.csv")
        action.trigger()
        settle()
        rows = list(csv.reader(path.read_text(encoding="utf-8-sig").splitlines()))
        assert len(rows) > 1
        assert not any(cell.startswith("=") for row in rows for cell in row)


@cache
def oddities():
    brief = simulate(per_class=6, traits=Traits(SMALL_CAP), rest_seconds=0.5)
    dead = brief.read() * (np.arange(len(SMALL_CAP)) > 0)[:, None]
    dead[1, 700:800] = np.nan
    lefts, rights = ([each for each in brief.events if each.label == name] for name in ("left", "right"))
    few = tuple(each for each in brief.events if each in (*lefts[:4], *rights[:4]))
    names = tuple(f"E{i}" for i in range(256))
    noise = ArraySignal(np.random.default_rng(0).normal(size=(256, brief.samples)))
    spiral = {
        name: tuple(np.sqrt(i / 200) * np.array([np.cos(2.4 * i), np.sin(2.4 * i)])) for i, name in enumerate(names)
    }
    return {
        "one electrode": (brief, Selection(channels=("C3",))),
        "256 electrodes": (
            replace(brief, signal=noise, channels=names, placed=spiral, events=few),
            Selection(window=(0, 1)),
        ),
        "one class": (brief, Selection({"left": "left"})),
        "a class without trials": (
            brief,
            Selection(
                {"left": "a", "right": "b"},
                excluded_trials=frozenset((brief.key, e.sample) for e in brief.events if e.label == "left"),
            ),
        ),
        "a class of one trial": (
            replace(brief, events=tuple(each for each in few if each not in rights[1:])),
            Selection(),
        ),
        "no events": (replace(brief, events=()), Selection()),
        "a whole file": (brief, Selection(whole_files={brief.key: "all"}, slice=5)),
        "the shortest window": (brief, Selection(window=(1, 1.07))),
        "a slow rate": (replace(brief, sfreq=20.0), Selection(window=(0, 3))),
        "dead channels": (replace(brief, signal=ArraySignal(dead)), Selection()),
    }


RAW, SPECTRA, WAVES = RawView.title, SpectraView.title, "Waveforms"
SCALP = FISHER, POWER, SOURCES = "Class difference", "Difference in band power", "Sources (CSP patterns)"
METHOD = PATTERN, DECISION, LDA = "What auto relies on", "Decision of auto", "Features of auto (LDA)"
CSP, PCA = "Spatial filters (CSP)", "Neutral view (PCA)"
RANKINGS = "Differences beyond luck", "Kept by the method acsfc", "Ranked spectrum"
EVERYTHING = RAW, SPECTRA, *SCALP, *METHOD, CSP, PCA, *RANKINGS, WAVES
TWO_CLASSES = "needs two with at least two trials each. Choose another class"

# For each oddity: the pictures that are drawn, those that are refused, and why. No other is offered.
EXPECTED = {
    "one electrode": (
        (RAW, SPECTRA, FISHER, POWER, *METHOD, PCA, *RANKINGS, WAVES),
        (CSP,),
        "needs at least two channels",
    ),
    "256 electrodes": (EVERYTHING, (), ""),
    "one class": ((RAW, SPECTRA, PCA), (*SCALP, *METHOD, CSP), TWO_CLASSES),
    "a class without trials": ((RAW, SPECTRA, PCA), (*SCALP, *METHOD, CSP, *RANKINGS, WAVES), TWO_CLASSES),
    "a class of one trial": ((RAW, SPECTRA, PCA), (*SCALP, *METHOD, CSP, *RANKINGS, WAVES), TWO_CLASSES),
    "no events": ((RAW,), (SPECTRA,), "tick the files that are your classes"),
    "a whole file": ((RAW, SPECTRA, PCA), (*SCALP, *METHOD, CSP), TWO_CLASSES),
    "the shortest window": (EVERYTHING, (), ""),
    "a slow rate": (EVERYTHING, (), ""),
    "dead channels": (EVERYTHING, (), ""),
}


def pictures(tab, show, settle):
    """Goes to each picture that is on offer, and gives its name and its view."""
    for kind in (kind for kind, button in zip(VIEWS, tab.switcher.buttons, strict=True) if button.isVisible()):
        view = show(kind)
        if not hasattr(view, "kind"):
            yield kind.title, view
            continue
        for option in (index for index in range(view.kind.count()) if "Bottleneck" not in view.kind.itemText(index)):
            view.kind.setCurrentIndex(option)
            settle()
            QApplication.processEvents()
            yield view.kind.currentText(), view


@pytest.mark.parametrize("case", EXPECTED)
def test_every_view_draws_odd_data_or_says_why_not(tab, workspace, settle, show, case):
    recording, selection = oddities()[case]
    workspace.show([recording], selection)
    settle()
    drawn, refusals = set(), {}
    for name, view in pictures(tab, show, settle):
        tab.grab()
        if view.ready:
            drawn.add(name)
            assert name != SPECTRA or all(table().rows for table in view.tables().values())
        else:
            refusals[name] = view.empty.message.text()
    must_draw, must_refuse, why = EXPECTED[case]
    assert (drawn, set(refusals)) == (set(must_draw), set(must_refuse))
    assert all(why in message for message in refusals.values()), refusals
    assert tab.minimumSizeHint().width() <= 1080
    assert tab.minimumSizeHint().height() <= 660
