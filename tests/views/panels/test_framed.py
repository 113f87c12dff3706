"""Frames made ahead, the strip of seeds, and predictions that stay open."""

import gc
import json
import threading
import weakref
from base64 import b64encode
from concurrent.futures import CancelledError
from io import BytesIO

import numpy as np
import pytest
from matplotlib.backends.backend_agg import RendererAgg
from PIL import Image

import sa_mst_core as sa
from sa_mst_core.views.panels import framed, work_ahead
from sa_mst_core.views.panels.controls import Slider
from sa_mst_core.views.panels.lab import Lab
from sa_mst_core.views.panels.work_ahead import AHEAD
from sa_mst_core.views.stills.picture import chart, finish
from sa_mst_core.views.widgets.player import explorer

TOWNS = sa.gallery.towns()


def on_screen(panel):
    panel.seen()
    AHEAD.finish()
    return panel


@pytest.fixture
def runs(monkeypatch):
    """The settings (ℓ, seed) of the runs that explorers make."""
    made = []
    monkeypatch.setattr(
        explorer, "anneal", lambda *a, **k: made.append((a[1], a[-1])) or sa.anneal(*a, **k)
    )
    return made


def test_the_next_stops_are_made_ahead_and_equal_fresh_frames(runs):
    panel = sa.Explorer(ell=1000)
    AHEAD.finish()
    assert runs == [(1000, 0)]  # no browser has seen it
    on_screen(panel)
    assert {(700, 0), (1500, 0), (1000, 1)} <= set(runs)
    runs.clear()
    panel.controls["ell"].value = 1500
    panel.wait()
    AHEAD.finish()
    assert (1500, 0) not in runs[:1] and runs[0] == (2000, 0)
    assert panel.scene.facts == sa.Explorer(ell=1500).scene.facts
    for seed in range(20):
        panel.set(seed=seed)
    assert len(panel._frames) == framed.RECENT + 2 * len(panel.controls)
    panel.close()


def test_a_panel_with_many_controls_keeps_all_its_neighbours():
    panel = on_screen(sa.CheapComponentsExplorer(ell=1000))
    panel.set(gamma=10)
    AHEAD.finish()
    near = [
        panel.values | {name: value}
        for name in panel.default_controls
        for value in panel.controls[name].neighbours(panel.values[name])
    ]
    assert len(near) == 9 and all(panel.key(values) in panel._frames for values in near)
    panel.close()


@pytest.mark.parametrize(("name", "value"), [("graph", "triangle"), ("delta", 0.25), ("t0", 150)])
def test_a_move_that_was_foreseen_needs_no_run_and_no_plot(name, value, runs, monkeypatch):
    panel, plain = on_screen(sa.Explorer(ell=1000)), sa.Explorer(ell=1000)
    plain.controls[name].value = value
    plain.wait()
    runs.clear()
    monkeypatch.setattr(type(panel.scene), "plots", None)
    with AHEAD.aside():
        panel.controls[name].value = value
        panel.wait()
        assert not runs and not panel.error and panel.scene.json() == plain.scene.json()
        panel.close()


def test_a_lab_keeps_no_figure_of_a_frame_made_ahead_and_draws_it_again_if_asked():
    figures = []

    def draw(k):
        (ax,) = chart(("x", "y"))
        ax.plot([0, k])
        figures.append(weakref.ref(ax.figure))
        return finish(ax, f"k = {k}")

    lab = Lab(draw, k=Slider("k", [1, 2, 3], 2, ""))
    assert lab.picture.text == "k = 2" and len(figures) == 1
    on_screen(lab)
    gc.collect()
    assert [figure() is not None for figure in figures] == [True, False, False]
    lab.controls["k"].value = 3
    lab.wait()
    assert len(figures) == 3 and 'alt="k = 3"' in lab.image.value
    assert b64encode(lab.picture.png).decode() in lab.image.value
    assert lab.still() is lab.picture and len(figures) == 4
    lab.close()


def test_a_job_that_the_reader_wants_is_finished_and_one_that_fails_is_dropped():
    worker, begun, log = work_ahead.Ahead(), threading.Event(), []

    def job(report):
        begun.set()
        while worker._state is work_ahead.State.AHEAD:
            report(0)
        report(1)
        log.append("finished")
        raise ValueError

    worker.plan("panel", [job])
    assert begun.wait(30)
    with worker.aside(unless=job):
        log.append("control")
    worker.finish()
    assert log == ["finished", "control"]


@pytest.mark.parametrize("rival", ["control", "cell"])
def test_work_ahead_gives_way_and_is_taken_up_again(rival):
    worker, begun, log = work_ahead.Ahead(), threading.Event(), []
    stopped = threading.Event()

    def job(report):
        log.append("start")
        begun.set()
        try:
            while len(log) == 1:
                report(0)
        except CancelledError:
            stopped.set()
            raise

    worker.plan("panel", [job])
    assert begun.wait(30)
    if rival == "cell":
        worker._cell(True)
        assert stopped.wait(30)
        log.append("urgent")
        worker._cell(False)
    else:
        with worker.aside():
            assert stopped.wait(30)
            log.append("urgent")
    worker.finish()
    assert log == ["start", "urgent", "start"]


def test_a_lab_s_palette_keeps_white_and_moves_no_colour_far():
    picture = sa.labs.ranks(TOWNS, 1e3).picture
    sent, true = (
        np.array(image.convert("RGB"), int)
        for image in (Image.open(BytesIO(picture.png)), picture._bare())
    )
    assert (sent[(true == 255).all(axis=2)] == 255).all() and abs(sent - true).max() < 16


def test_a_seed_that_is_pointed_at_is_made_ahead_but_not_shown(runs):
    panel = on_screen(sa.Explorer(ell=1000))
    runs.clear()
    panel.strip._handle_custom_msg({"pointed": 57}, [])
    AHEAD.finish()
    assert runs == [(1000, 57)] and panel.run.seed == panel.values["seed"] == 0
    panel.strip._handle_custom_msg({"seed": 57}, [])
    panel.wait()
    assert panel.run.seed == 57 and runs.count((1000, 57)) == 1
    panel.close()


@pytest.mark.parametrize("make", [sa.Explorer, lambda: sa.labs.ranks(TOWNS, 1e4)])
def test_the_strip_has_the_final_ratios_of_real_seeds_and_opens_one(make):
    panel = make()
    assert panel.strip.crowd == ""  # it does not hold up the picture
    crowd = json.loads(on_screen(panel).strip.crowd)
    runs = [sa.anneal(TOWNS, seed=bar["seed"]) for bar in crowd["bars"]]
    ratios = np.array([run.ratio for run in runs])
    assert sorted(run.seed for run in runs) == list(range(100)) and (np.diff(ratios) >= 0).all()
    assert [bar["height"] for bar in crowd["bars"]] == pytest.approx(
        (ratios - 1) / (ratios.max() - 1), abs=1e-3
    )
    assert f"{sum(run.is_optimal for run in runs)} of 100 seeds end in an MST" in crowd["caption"]
    panel.strip._handle_custom_msg({"seed": 57}, [])
    panel.wait()
    own = [bar["seed"] for bar in json.loads(panel.strip.crowd)["bars"] if bar["own"]]
    assert own == [57] and panel.values["seed"] == 57
    panel.set(ell=123)
    AHEAD.finish()
    assert json.loads(panel.strip.crowd)["caption"] != crowd["caption"]
    assert panel.crowd(panel.values | {"ell": 4e6}).size < 20
    panel.close()


def test_a_refused_setting_does_not_swap_a_graph_of_the_same_name():
    panel, twin = sa.Explorer(), sa.gallery.towns(seed=1)
    shown = panel.run.graph
    with pytest.raises(sa.InputError):
        panel.set(graph=twin, ell=0)
    panel.controls["seed"].click()
    panel.wait()
    assert panel.run.graph is shown
    panel.set(graph=twin, seed=0)
    assert panel.run.graph is twin


def drawn_text(picture, monkeypatch):
    texts, draw = [], RendererAgg.draw_text

    def spy(self, gc, x, y, text, font, *more, **options):
        if gc.get_alpha():
            texts.append((text, font.get_size_in_points()))
        return draw(self, gc, x, y, text, font, *more, **options)

    monkeypatch.setattr(RendererAgg, "draw_text", spy)
    picture.encode("png", 30)
    return texts


def test_a_still_keeps_a_prediction_open_and_has_real_subscripts(monkeypatch):
    told, secret = sa.CheapComponentsExplorer().still(), sa.CheapComponentsExplorer(start=0).still()
    assert "Holds: 2" in told.text and "Holds" not in secret.text
    texts = drawn_text(told, monkeypatch)
    assert any("−1 = 2" in text for text, _ in texts) and not any("_" in text for text, _ in texts)
    assert ("w", 0.75 * 10.5) in texts
    assert not any("= 2" in text or "Φ" in text for text, _ in drawn_text(secret, monkeypatch))
    assert "ratio" not in sa.SideBySide(TOWNS, {}, {}, start=0).still().text
