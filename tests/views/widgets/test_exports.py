import math
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from PIL import Image, ImageSequence

import sa_mst_core as sa

LABELS = ["<b>x</b>", "$a_$", "=1+1", "</script>"]
ODD = sa.Instance.from_edges([(LABELS[k], LABELS[k - 1], k + 1) for k in range(4)], name="$x_$ <i>")


@pytest.mark.parametrize(
    ("kind", "start"),
    [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml"), ("html", b"<!doctype")],
)
@pytest.mark.parametrize("ell", [100, math.inf])
def test_each_kind_of_file(tmp_path, kind, start, ell):
    sa.export(sa.anneal(ODD, ell, steps=1000), tmp_path / f"run.{kind}", t=333)
    assert (tmp_path / f"run.{kind}").read_bytes().startswith(start)


def test_labels_appear_as_typed_in_a_still(tmp_path):
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        sa.export(sa.anneal(ODD, 1000), tmp_path / "run.svg", t=333)
    texts = [text.strip() for text in ElementTree.parse(tmp_path / "run.svg").getroot().itertext()]
    assert set(LABELS) <= set(texts)
    assert any(text.startswith("$x_$ <i>:") for text in texts)
    assert any(text.startswith("t = 333 ") for text in texts)


def test_a_gif_moves_and_does_not_strobe(tmp_path):
    panel = sa.Explorer(sa.gallery.triangle(), ell=10)
    panel.save(tmp_path / "run.gif")
    with Image.open(tmp_path / "run.gif") as gif:
        first = np.array(gif.convert("RGB"))
        pauses = [frame.info["duration"] for frame in ImageSequence.Iterator(gif)]
        assert len(pauses) > len(list(panel.run.changes())) and min(pauses) >= 1000 / 6
        assert (np.array(gif.convert("RGB")) != first).mean() > 0.005


@pytest.mark.parametrize(
    ("name", "t", "cause"),
    [("run.mp4", None, ".gif"), ("no/run.png", None, "folder"), ("run.png", -1, "step t")],
)
def test_a_failed_export_says_why_and_spares_the_old_file(tmp_path, name, t, cause):
    (tmp_path / "run.png").write_text("mine")
    with pytest.raises(sa.InputError, match=cause):
        sa.export(sa.anneal(ODD, 10), tmp_path / name, t)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["mine"]


def test_no_weight_covers_another():
    places = "city,lat,lon\nLisbon,38.7,-9.1\nMadrid,40.4,-3.7\nParis,48.9,2.4\nLondon,51.5,-0.1\n"
    g = sa.parse_graph(places + "Berlin,52.5,13.4\nVienna,48.2,16.4\nRome,41.9,12.5")
    texts = sa.figures.edge_set(g, g.mst, "").figure.axes[0].texts
    texts[0].figure.canvas.draw()
    boxes = [text.get_window_extent() for text in texts if text.get_text()[0].isdigit()]
    assert len(boxes) == g.m and all(box.count_overlaps(boxes) == 1 for box in boxes)
