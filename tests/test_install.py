"""The ways in: run.py, the wheel, and a git URL."""

import shutil
import subprocess
import sys
import venv
from pathlib import Path

import pytest

import run
from sa_mst_core.publish.chapters import course

ROOT = Path(__file__).parents[1]


def call(*command, cwd):
    done = subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_set_up_installs_once_and_recovers_from_an_interruption(tmp_path, monkeypatch):
    (tmp_path / "pyproject.toml").write_text("first")
    python, installs, interrupted = tmp_path / ".venv" / "python", [], [True]

    def create(folder, **options):
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        python.touch()

    def fake(command, **options):
        if "install" in command:
            installs.append(command[-1])
            if interrupted:
                (python.parent / "half a package").touch()
                raise KeyboardInterrupt(interrupted.pop())
        return subprocess.CompletedProcess(command, 0)

    for name, value in {"ROOT": tmp_path, "VENV": python.parent, "PYTHON": python}.items():
        monkeypatch.setattr(run, name, value)
    monkeypatch.setattr(run.venv, "create", create)
    monkeypatch.setattr(run.subprocess, "run", fake)
    with pytest.raises(SystemExit, match="same command again"):
        run.main([])
    for target in (".", ".", ".[test]", "."):
        run.set_up(target)
    assert installs == [".", ".", ".[test]"] and not (python.parent / "half a package").exists()
    (tmp_path / "pyproject.toml").write_text("changed")
    run.set_up(".")
    assert len(installs) == 4


def test_an_old_python_gets_as_far_as_the_advice(monkeypatch):
    assert run.main.__annotations__["words"] == "list[str]"  # Python 3.8 cannot evaluate this
    monkeypatch.setattr(run.sys, "version_info", (3, 8))
    with pytest.raises(SystemExit, match=r"3\.11 or newer"):
        run.main([])


@pytest.mark.install
def test_the_wheel_and_a_git_url_install_a_working_course(tmp_path):
    source, home = tmp_path / "source", tmp_path / "elsewhere"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "__pycache__"))
    call("git", "init", "-q", cwd=source)
    call("git", "add", ".", cwd=source)
    call(
        "git",
        "-c",
        "user.name=t",
        "-c",
        "user.email=t@example.org",
        "commit",
        "-qm",
        "t",
        cwd=source,
    )
    call(sys.executable, "-m", "build", "-o", tmp_path / "dist", cwd=source)  # through the sdist
    venv.create(home, with_pip=True)
    scripts = home / ("Scripts" if sys.platform == "win32" else "bin")
    pip = (scripts / "python", "-m", "pip", "install", "-q", "--no-compile")

    for k, what in enumerate(
        [
            [*(tmp_path / "dist").glob("*.whl")],
            ["--force-reinstall", "--no-deps", f"git+{source.as_uri()}"],
        ]
    ):
        call(*pip, *what, cwd=home)
        assert call(scripts / "sa-mst", "--version", cwd=home).startswith("sa-mst 1.")
        call(
            scripts / "sa-mst", "lab", f"course{k}", "--show-config", cwd=home
        )  # copies, then ends
        assert sorted(path.name for path in (home / f"course{k}").iterdir()) == [
            path.name for path in course()
        ]
        done = call(
            scripts / "python",
            "-m",
            "nbconvert",
            "--execute",
            "--to=notebook",
            "--stdout",
            f"course{k}/04_cheap_components.ipynb",
            cwd=home,
        )
        assert "class Player" in done and "application/vnd.jupyter.widget-view" in done
