"""Which cell goes on which slide, and how it is written as HTML."""

import re
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from sa_mst_core import InputError
from sa_mst_core.publish import live, markup
from sa_mst_core.publish.chapters import course, read, tagged
from sa_mst_core.publish.slides import code_to_run, slide_type, slides

QUIZ = "Which?\n\n<details><summary>This</summary>\n\n> **✓ Right.** Yes.\n\n</details>"
each = pytest.mark.parametrize("path", course(), ids=lambda path: path.stem)


def cell(source, kind=None, *tags):
    """Code, if it starts with `>`."""
    made = new_code_cell(source[1:]) if source[0] == ">" else new_markdown_cell(source)
    made.metadata = {"tags": list(tags)} | ({"slideshow": {"slide_type": kind}} if kind else {})
    return made


def plan(*cells):
    deck = slides(new_notebook(cells=list(cells)))
    return [[(block.cell.source, block.step) for block in slide.blocks] for slide in deck]


def test_slide_types_mean_what_they_mean_in_jupyter():
    assert plan(
        cell("a", "slide"), cell("b"), cell("c", "fragment"), cell("d", "-"), cell("e", "skip"),
        cell("f", "notes"), cell("g", "subslide", "lecture"), cell(">h()", "-", "predict"),
        cell(">i = 1", "slide"),
    ) == [[("a", 0), ("b", 0), ("c", 1), ("d", 1)], [("g", 0), ("h()", 1)]]  # fmt: skip


def test_a_picture_stays_while_texts_take_turns_and_an_answer_comes_unfolded():
    answer = "<details><summary>See</summary>\n\nFirst.\n\nSecond.\n\n</details>"
    assert plan(
        cell("a", "slide", "in-turn"), cell("b", "fragment"), cell(">draw()", "-"),
        cell(answer, "fragment", "answer"),
    ) == [[("a", 0), ("b", 1), ("draw()", 0), ("First.", 2)]]  # fmt: skip


def test_with_only_tags_a_picture_gets_a_slide_and_its_question():
    assert plan(
        cell("## Idea\n\n**Predict:** so?", None, "lecture"), cell(">draw()", None, "lecture"),
        cell(">again()", None, "lecture"), cell("an exercise"), cell("hidden", "skip", "lecture"),
    ) == [[("## Idea", 0)], [("**Predict:** so?", 0), ("draw()", 1)], [("again()", 0)]]  # fmt: skip


def test_skipped_code_runs_if_a_slide_needs_it():
    sources = ["import os", "x = [0]", "x[0] = os.sep", "slow = 1", "seed()", "show(x)", "x = 2"]
    cells = [cell(f">{source}", "skip") for source in sources]
    cells[4:6] = cell(">seed()", "skip", "lecture"), cell(">show(x)", "slide")
    notebook = new_notebook(cells=cells)
    run = [cell.source for cell in code_to_run(notebook, slides(notebook))]
    assert run == ["import os", "x = [0]", "x[0] = os.sep", "seed()", "show(x)"]


def test_a_notebook_with_nothing_to_show_is_refused(tmp_path):
    nbformat.write(new_notebook(cells=[cell("a")]), tmp_path / course()[1].name)
    with pytest.raises(InputError, match="Mark the cells"):
        live.deck([1], tmp_path)


@each
def test_a_slide_has_at_most_sixty_words(path):
    notebook, counts = read(path), []
    assert all(map(slide_type, notebook.cells))
    for slide in slides(notebook):
        texts = [block.cell.source for block in slide.blocks if block.part == "text"]
        for text in texts if slide.in_turn else [" ".join(texts)]:
            shown = re.sub(r"> \*\*✗.*|\*Open the answer.*|.*\*\*(Next|Back).*|</?\w+>", "", text)
            counts.append(
                (len(re.findall(r"\S*\w\S*", re.sub(r"(?s)(\$+).*?\1", "x", shown))), text)
            )
    assert max(counts)[0] <= 60, max(counts)


@each
def test_no_answer_comes_with_its_question(path):
    for slide in slides(read(path)):
        asked = [block.step for block in slide.blocks if "**Predict" in block.cell.source]
        for block in slide.blocks:
            assert "Exercises" not in block.cell.source
            if asked and block.part == "output" and tagged(block.cell, "predict"):
                assert block.step == asked[0] + 1
            if asked and block.cell.source.startswith("**Observed"):
                assert block.step > asked[0]
            assert block.answer == (block.step + 1) * tagged(block.cell, "quiz")


def test_markup_that_could_run_stays_text():
    evil = '<script>alert(1)</script><img src="x" onerror="alert(2)">'
    for html in (
        markup.markdown(f"{evil} ${evil}$ [a](javascript:alert(3))", Path()),
        markup.code(new_code_cell(f"'{evil}'")),
        markup.output(new_output("stream", text=evil), Path()),
        markup.output(new_output("display_data", {"text/html": evil}), Path()),
        markup.output(new_output("display_data", {"image/png": "", "text/plain": evil}), Path()),
    ):
        assert "&lt;script&gt;" in html
        assert not re.search(r"<script|<img[^>]* onerror=\"|href=\"javascript", html)


def test_an_unknown_tag_is_text_and_a_style_fetches_nothing():
    html = markup.markdown('A <T> <b style="color:red;background:url(x)">b</b><!-- c -->', Path())
    assert html.strip() == '<p>A &lt;T&gt; <b style="color:red">b</b></p>'


def test_a_quiz_keeps_its_answer_inside_the_fold():
    html = markup.markdown(QUIZ, Path())
    assert re.search(r'(?s)<details class="sa-right">.*Yes.*</details>', html)
