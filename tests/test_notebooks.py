"""The shape of the notebooks, and their exercises. nbval runs them."""

import re
from itertools import pairwise

import nbformat
import pytest

import sa_mst_core as sa
from sa_mst_core.cli import course
from sa_mst_core.exercises import EXERCISES

CHAPTERS = course()[1:9]
each = lambda paths: pytest.mark.parametrize("path", paths, ids=lambda path: path.stem)  # noqa: E731


def cells(path, tag=None):
    return [
        c for c in nbformat.read(path, 4).cells if tag is None or tag in c.metadata.get("tags", ())
    ]


@each(course())
def test_saved_with_stills_in_place_of_widgets(path):
    text = path.read_text(encoding="utf-8")
    assert path.stat().st_size < 1_000_000
    assert "application/vnd.jupyter.widget" not in text and "NBVAL_" not in text
    code = [cell for cell in cells(path) if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    first = code[0].outputs[0].data  # the first code cell is something to move
    assert "image/png" in first and len(first["text/plain"]) > 40
    assert all(
        len(cell.source.splitlines()) <= 12 and "matplotlib" not in cell.source for cell in code
    )
    for link in re.findall(r"\]\((\w+\.ipynb)\)", text):
        assert (path.parent / link).exists()


@each(course())
def test_no_saved_output_answers_a_prediction(path):
    # These open at a setting that leaves their question open: the reader has to move something.
    open_ended = "start=0|TreePuzzle|kruskal|acceptance|HeavyEdgeExplorer|tokens|labs.separated"
    for question, cell in pairwise(cells(path)):
        if "**Predict" in question.source and cell.cell_type == "code":
            folded = "predict" in cell.metadata.get("tags", ())
            assert folded or re.search(open_ended, cell.source) or not cell.outputs, cell.source
    for cell in cells(path, "predict"):
        assert all(out.data["text/html"].startswith("<details") for out in cell.outputs)


@each(CHAPTERS)
def test_a_chapter_has_all_its_parts(path):
    sources = [cell.source for cell in cells(path)]
    assert "?**" in sources[0] and re.search(r"About \d+ minutes", sources[1])
    assert "## Recap" in sources[-1] and course()[course().index(path) + 1].name in sources[-1]
    text = "\n".join(sources)
    assert all(part in text for part in ("**Predict", "1. Warm-up", "2. Code", "3. Open-ended"))
    assert len(re.findall("<summary><b>(?:One s|S)olution</b>", text)) == 3
    assert len(cells(path, "quiz")) >= 2
    for quiz in cells(path, "quiz"):
        assert len(re.findall(r"✓ Right.\*\* .{30}", quiz.source)) == 1
        assert len(re.findall(r"✗ Not quite.\*\* .{30}", quiz.source)) == 2


@each(CHAPTERS)
def test_the_solution_on_the_page_passes_and_wrong_answers_do_not(path):
    (exercise,), (solution,) = cells(path, "exercise"), cells(path, "solution")
    name = re.search(r"sa.check\((\w+)\)", exercise.source)[1]
    unsolved, solved = {"sa": sa}, {}
    exec(exercise.source, unsolved)
    exec(re.search(r"```python\n(.*?)```", solution.source, re.S)[1], solved)
    assert "Not solved yet" in repr(sa.check(unsolved[name])) and not sa.check(unsolved[name])
    assert sa.check(solved[name])

    def named(function):
        def answer(*case):
            return function(*case)

        answer.__name__ = name
        return answer

    for hint, wrong in EXERCISES[name].mistakes.items():
        feedback = sa.check(named(wrong))
        assert not feedback and hint in feedback.message
    assert "raised ZeroDivisionError" in sa.check(named(lambda *case: 1 / 0)).message
    assert "should return" in sa.check(named(lambda *case: [1, 2])).message


def test_the_annealing_on_the_page_passes_and_races():
    skeleton, solution = cells(course()[2], "workshop")
    names = {"sa": sa, "g": sa.gallery.towns()}
    exec(skeleton.source, names)
    assert "Not solved yet" in repr(sa.check(names["my_annealing"]))
    for block in re.findall(r"```python\n(.*?)```", solution.source, re.S):
        exec(block, names)
    assert "✓ In 97,000 steps" in repr(sa.check(names["my_annealing"]))
    mine, ours = names["mine"].ratios, names["ours"].ratios
    error = ((mine.var(axis=1) + ours.var(axis=1)) / mine.shape[1]) ** 0.5
    assert (abs(mine.mean(axis=1) - ours.mean(axis=1)) < 3 * error).all()

    code = [cell.source for cell in cells(course()[2]) if cell.cell_type == "code"]
    later = "".join(code[code.index(skeleton.source) + 1 :])
    assert "sa.simulated_annealing" in later and "my_annealing" not in later


def test_a_renamed_function_is_told_the_names():
    with pytest.raises(sa.InputError, match="is_spanning_tree"):
        sa.check(len)
