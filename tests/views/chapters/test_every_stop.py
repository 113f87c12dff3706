"""Every stop of every lab: no caption misleads, and no two labels collide."""

import re
from itertools import combinations, product

import pytest
from drawn import note_boxes, words

import sa_mst_core as sa
from sa_mst_core.views.panels.controls import Slider

G, L = sa.gallery, sa.labs
# The arguments of each lab, as in the course but with fewer runs. Others take none.
ARGUMENTS = {
    "acceptance": [(G.towns(),)],
    "best_gamma": [(12, 23)],
    "break_cheap_components": [(G.clusters(), 60, 1e5, 4)],
    "break_ranks": [(G.highways(), 1e5, 4)],
    "fixed_temperature": [(G.connected_triangles(10), 17_586)],
    "kruskal": [(G.towns(),)],
    "late_entries": [(G.towns(), 200)],
    "rank_steps": [(G.highways(),)],
    "ranks": [(G.highways(),)],
    "ratio_limit": [(12, 23)],
    "ring_cooling": [(12, 10)],
    "separated_runs": [(G.separated(19), 1e5, 3)],
    "stopping_time": [(G.two_chords(), 6122)],
    "two_temperatures": [(G.highways(), 100, True)],
    "window": [(G.clusters(), 60), (G.two_chords(), 100)],
}
FAULTS = {
    "a wrong plural": r"(?<![\d.,/−])\b1 (?:\w+ )?(?:edges|components|runs|steps|pieces|tokens)\b",
    "a value rounded to zero": r"(?<![\d.])0\.0+(?![\d])|at most 0%",
    "a value rounded to one": r"probability (?:of )?1\.00\b|\b100\.0%",
    "a raw number": r"\b(?:nan|inf)\b|\de[-+]\d",
}


def settings(lab):
    stops = {name: c.stops for name, c in lab.controls.items() if isinstance(c, Slider)}
    return [dict(zip(stops, values, strict=True)) for values in product(*stops.values())]


def collisions(picture):
    pairs = combinations(note_boxes(picture), 2)
    return [(a, b) for (a, one), (b, other) in pairs if one.overlaps(other)]


def faults(text):
    return [name for name, pattern in FAULTS.items() if re.search(pattern, text)]


@pytest.mark.parametrize("name", sa.labs.__all__)
def test_no_stop_has_a_misleading_caption_or_colliding_labels(name):
    found = {}
    for arguments in ARGUMENTS.get(name, [()]):
        lab = getattr(L, name)(*arguments)
        for setting in settings(lab):
            picture = lab.draw(**lab.values | setting)
            if wrong := faults(words(picture)) + collisions(picture):
                found[str(setting)] = wrong, picture.text
            if name == "tokens":  # a value beside a bound must not seem to refute it
                time, most, percent = map(float, re.findall(TOKENS, picture.text)[0])
                assert time <= most and percent <= 5, picture.text
        lab.close()
    assert found == {}


TOKENS = r"is ([\d.]+) steps, and the theorem allows ([\d.]+)\. .* is ([\d.]+)%"


def test_these_checks_can_fail():
    for text in ("1 cheap edges", "at most 0.0%", "with probability 1.00", "3e-05 steps"):
        assert faults(text)
    assert not faults("21 edges, k−1 edges, 0.001 and 0.05%")
    picture = L.ring_cooling(runs=1).picture
    first, second = picture.figure.axes[0].texts
    second.set(position=first.get_position(), ha=first.get_ha())
    assert collisions(picture)
