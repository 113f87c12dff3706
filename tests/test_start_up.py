"""Starting quickly must not change what the rest of a program finds."""

import gc
import subprocess
import sys

import numba
import pytest

import sa_mst_core as sa
from sa_mst_core.compiled import KNOWN_NUMBA
from sa_mst_core.loading import loading

RUNS = "sa.anneal(g, 300).last_exit.tolist(), sa.rivals.one_plus_one_ea(g, 900).weight"


def test_cached_loops_load_without_the_compiler_which_still_works_afterwards():
    here = eval(RUNS, {"sa": sa, "g": sa.gallery.towns()})  # this fills the cache
    code = f"""import sys, numba, numpy as np, sa_mst_core as sa
g = sa.gallery.towns()
print(({RUNS}), "numba.np.linalg" in sys.modules)
print(numba.njit(lambda x: np.dot(x, np.sort(x)))(np.array([2.0, 1.0])))"""
    lines = subprocess.check_output([sys.executable, "-c", code], text=True).splitlines()
    assert lines == [f"{here} {numba.version_info.short > KNOWN_NUMBA}", "4.0"]


@pytest.mark.parametrize("collecting", [True, False])
@pytest.mark.parametrize("frozen", [True, False])
def test_the_garbage_collector_is_left_as_it_was_also_after_an_error(collecting, frozen):
    (gc.enable if collecting else gc.disable)()
    (gc.freeze if frozen else gc.unfreeze)()
    try:
        with pytest.raises(ImportError), loading():
            assert not gc.isenabled()
            raise ImportError
        assert (gc.isenabled(), gc.get_freeze_count() > 0) == (collecting, frozen)
    finally:
        gc.enable()
        gc.unfreeze()


def test_a_loader_s_first_graph_waits_for_no_large_library():
    code = """import sys, sa_mst_core as sa
loader = sa.GraphLoader()
before = set(sys.modules)
loader.load(lambda **_: sa.parse_graph("a b 1\\nb c 2\\nc a 4"))
loader.wait()
late = {name.split(".")[0] for name in sys.modules.keys() - before}
print(loader.graph.m, sorted(late & {"scipy", "networkx"}))"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "3 []"
