import pytest

from tools import browser as tools


def pytest_collection_modifyitems(items):
    for item in items:
        if "chromium" in getattr(item, "fixturenames", ()):
            item.add_marker("browser")


@pytest.fixture(scope="module")
def chromium():
    if not tools.find_chromium():
        pytest.skip(tools.NO_BROWSER)
    with tools.chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def lab(chromium, tmp_path_factory):
    """The address and the folder of a real `sa-mst lab`."""
    home = tmp_path_factory.mktemp("lab")
    with tools.server(home, "lab", str(home / "course")) as address:
        yield address, home / "course"


@pytest.fixture
def tab(chromium):
    tab = tools.Tab(chromium)
    yield tab
    errors = list(tab.errors)
    tab.close()
    assert errors == []
