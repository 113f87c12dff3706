"""Rules for the project as a whole."""

import ast
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import yaml

import sa_mst_core as sa

ROOT = Path(__file__).parents[1]
LAYERS = [  # a module imports only from its own layer and from those before it
    ["errors", "compiled", "loading", "progress"],
    ["instance", "schedule"],
    ["gallery", "readers", "kernel"],
    ["annealing"],
    ["rivals", "searches", "theory", "traces"],
    ["experiments", "exercises", "marking", "tasks"],
    ["views"],
    ["publish"],
    ["cli"],
    ["__init__", "__main__"],
]


def test_conda_and_pip_get_the_same_environment():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    nbval = [d for d in project["optional-dependencies"]["test"] if d.startswith("nbval")]
    assert conda == [f"python{project['requires-python']}", *project["dependencies"], *nbval, "pip"]
    assert pip == {"pip": ["-e .[test]"]}


def test_imports_run_one_way():
    layer = {name: k for k, names in enumerate(LAYERS) for name in names}
    for file in (ROOT / "sa_mst_core").rglob("*.py"):
        parts = file.relative_to(ROOT / "sa_mst_core").with_suffix("").parts
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level == len(parts):
                for target in (
                    [node.module] if node.module else [alias.name for alias in node.names]
                ):
                    assert layer[target.split(".")[0]] <= layer[parts[0]], (
                        f"{file} imports {target}"
                    )


def test_the_core_loads_no_drawing_library():
    code = """import sys, sa_mst_core as sa
g = sa.parse_graph("a b 1\\nb c 2\\na c 3")
sa.check_ranks(sa.anneal(g)), sa.exact_law(g, 1e6), sa.sweep(g, runs=2)
print(sorted({"matplotlib", "ipywidgets", "anywidget"} & sys.modules.keys()))"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_every_public_name_exists_and_is_in_the_reference():
    reference = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    for name in sa.__all__:
        assert getattr(sa, name) and re.search(rf"`{name}\b", reference), name


def test_the_table_of_results_names_real_functions_and_tests():
    page = (ROOT / "docs" / "paper.md").read_text(encoding="utf-8")
    tests = "".join(file.read_text(encoding="utf-8") for file in (ROOT / "tests").glob("*.py"))
    rows = [
        line.split("|") for line in page.splitlines() if line.startswith("|") and "test_" in line
    ]
    assert [int(re.search(r"\d+", row[2])[0]) for row in rows[1:]] == list(range(1, 12))
    for row in rows:
        assert all(eval(name, {**vars(sa)}) for name in re.findall(r"`(.+?)`", row[3]))
        assert all(f"def {name}(" in tests for name in re.findall(r"`(.+?)`", row[5]))


def test_links_in_the_docs_lead_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for link in re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / link).exists(), f"{page.name}: {link}"
