"""Bringing a reader's copy up to date. The released copies come from git's history."""

import shutil

import nbformat
import pytest

from sa_mst_core import cli
from sa_mst_core.publish import editions
from sa_mst_core.publish.chapters import chapters, course, read
from tools.editions import RELEASES, edition


@pytest.fixture(autouse=True)
def no_server(monkeypatch):
    def serve(arguments, *_):
        assert "--update" not in arguments
        return 0

    monkeypatch.setattr(cli, "_serve", serve)
    monkeypatch.setattr(cli.os, "environ", {})


def change(path, how):
    notebook = read(path)
    how(notebook)
    nbformat.write(notebook, path)


def write_in(notebook):
    notebook.cells[0].source += " My note."


def skip_a_slide(notebook):
    notebook.cells[0].metadata.slideshow = {"slide_type": "notes"}


def only_run(notebook):
    """What JupyterLab adds when it runs and saves."""
    notebook.metadata.language_info.version = "3.13"
    notebook.cells.append(nbformat.v4.new_code_cell(""))
    for cell in notebook.cells:
        cell.metadata.setdefault("tags", [])
        cell.metadata.setdefault("slideshow", {"slide_type": ""})
        cell.metadata.editable = True
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [nbformat.v4.new_output("stream", text="1")], 99


def contents(folder):
    return sorted(path.read_bytes() for path in folder.rglob("*") if path.is_file())


def test_each_of_our_notebooks_names_its_edition():
    for path in course():
        notebook = read(path)
        assert notebook.metadata.edition == editions.fingerprint(notebook.cells), "Refresh it."


@pytest.mark.parametrize("number", RELEASES)
def test_a_released_copy_is_brought_up_to_date_with_its_edits_intact(number, tmp_path, capsys):
    old = sorted(edition(number, tmp_path).iterdir())
    for k, how in ((2, write_in), (3, skip_a_slide), (4, only_run)):
        change(old[k], how)
    old[5].write_text("<<<<<<< a conflict")
    (tmp_path / f"mine_{old[2].name}").write_text("kept from an update before")
    shutil.copy(old[1], tmp_path / "20_own.ipynb")
    mine, before = old[2].read_bytes(), contents(tmp_path)

    assert cli.main(["lab", str(tmp_path)]) == 0 and old[2].read_bytes() == mine
    said = capsys.readouterr().out
    assert all(path.name in said for path in old) and course()[12].name not in said
    assert [path for path in old if f"{path.name} (you" in said] == [old[2], old[3], old[5]]

    assert cli.main(["lab", str(tmp_path), "--port=1", "--update"]) == 0
    assert contents(tmp_path) == sorted(before + [path.read_bytes() for path in course()])
    assert all((tmp_path / path.name).read_bytes() == path.read_bytes() for path in course())
    assert (tmp_path / f"mine_{old[2].stem}_2.ipynb").read_bytes() == mine
    assert (tmp_path / "earlier" / old[4].name).exists()
    names = [path.name for path in chapters(tmp_path).values()]
    assert names == [*(path.name for path in course()), "20_own.ipynb"]


def test_edits_to_the_present_edition_stay_where_they_are(tmp_path, capsys):
    editions.copy_course(tmp_path)
    edited, run = (tmp_path / path.name for path in course()[:2])
    change(edited, write_in)
    change(run, only_run)
    before = contents(tmp_path)
    assert cli.main(["lab", "--update", str(tmp_path)]) == 0 and contents(tmp_path) == before
    assert "up to date" in capsys.readouterr().out
    assert editions.is_edited(edited) and not editions.is_edited(run)


def test_a_full_disk_loses_nothing(tmp_path, monkeypatch, capsys):
    def full(source, target):
        raise OSError(28, "No space left on device")

    editions.copy_course(edition(2, tmp_path))
    before = contents(tmp_path)
    monkeypatch.setattr(editions.shutil, "copyfile", full)
    assert cli.main(["lab", str(tmp_path), "--update"]) == 2 and contents(tmp_path) == before
    assert "No space" in capsys.readouterr().err


def test_a_deck_shows_the_copy_that_run_py_names(tmp_path, monkeypatch):
    editions.copy_course(tmp_path)
    change(tmp_path / course()[3].name, write_in)
    cli.os.environ["SA_MST_COPY"] = str(tmp_path)

    def shows_the_note(arguments, folder, browse):
        return "My note." in (folder / arguments[1]).read_text(encoding="utf-8")

    monkeypatch.setattr(cli, "_serve", shows_the_note)
    assert cli.main(["present", "3"]) is True
    assert cli.main(["present", "3", str(course()[0].parent)]) is False
