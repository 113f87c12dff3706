"""The course is a guest in the reader's kernel: it changes nothing there, and loads little."""

import gc
import subprocess
import sys

import pytest
from sa_mst_core.support.loading import loading


def printed(code):
    return subprocess.check_output([sys.executable, "-c", code], text=True).strip()


def test_a_panel_at_work_in_ipython_leaves_the_interpreter_and_the_libraries_alone():
    code = """import gc, sys, warnings, weakref, matplotlib, IPython
shell = IPython.InteractiveShell.instance()
class Mine: pass
mine = Mine(); mine.cycle = mine; alive = weakref.ref(mine)
def state():
    return gc.isenabled(), gc.get_freeze_count(), sys.getswitchinterval(), [*sys.meta_path]
import sa_mst_core as sa
from sa_mst_core.views.panels.work_ahead import AHEAD
lab = sa.labs.best_gamma(12, 30)
before, style, during = state(), dict.copy(matplotlib.rcParams), []
lab.seen(); AHEAD.finish()
AHEAD.plan("job", [lambda report: during.append(state()) or gc.disable()]); AHEAD.finish()
print(during == [before], before[:2], gc.isenabled(), style == dict.copy(matplotlib.rcParams))
del mine; gc.collect(); print(alive())"""
    assert printed(code).splitlines() == ["True (True, 0) False True", "None"]


@pytest.mark.parametrize("collecting", [True, False])
def test_the_released_helper_leaves_the_garbage_collector_as_it_was_also_after_an_error(collecting):
    (gc.enable if collecting else gc.disable)()
    try:
        with pytest.raises(ImportError), loading():
            assert not gc.isenabled()
            raise ImportError
        assert gc.isenabled() == collecting
    finally:
        gc.enable()


def test_a_loader_s_first_graph_waits_for_no_large_library():
    code = """import sys, sa_mst_core as sa
loader = sa.GraphLoader()
before = set(sys.modules)
loader.load(lambda **_: sa.parse_graph("a b 1\\nb c 2\\nc a 4"))
loader.wait()
late = {name.split(".")[0] for name in sys.modules.keys() - before}
print(loader.graph.m, sorted(late & {"scipy", "networkx"}))"""
    assert printed(code) == "3 []"


def test_a_lecture_draws_no_stills():
    code = """import os, sys, sa_mst_core as sa
os.environ["VOILA_REQUEST_URL"] = "a lecture"
data, _ = sa.FirstExplorer()._repr_mimebundle_()
print(sorted(kind.split("/")[0] for kind in data), "matplotlib" in sys.modules)"""
    assert printed(code) == "['application', 'text'] False"
