"""A worker's browser tests share Chromium, one server and one loaded page of JupyterLab.

They are a package so that these can end with it: nbval cannot run beside Playwright's event loop.
"""

import pytest

from tools import browser as tools

# After Run All, JupyterLab scrolls and then focuses the notebook, and fails if it is gone by then.
CLOSE_ALL = """async () => {
  await jupyterapp.serviceManager.sessions.shutdownAll();
  for (const document of [...jupyterapp.shell.widgets("main")]) {
    document.content.activate = () => {};
    document.dispose();
  }
  for (let k = 0; k < 2; k++) await new Promise(requestAnimationFrame);
}"""


class LabTab(tools.Tab):
    """Loading JupyterLab takes longer than most tests. Each still gets a kernel of its own."""

    def open(self, address, notebook):
        if self.page.url == "about:blank":
            return super().open(address, notebook)
        self.command("docmanager:open", path=notebook)
        self.page.wait_for_function(
            "path => jupyterapp.shell.currentWidget?.context?.path == path", arg=notebook
        )
        self.wait_until_idle()

    def clear(self):
        self.page.evaluate(CLOSE_ALL)
        self.page.set_viewport_size({"width": 1280, "height": 720})


def pytest_collection_modifyitems(items):
    for item in items:
        if "chromium" in getattr(item, "fixturenames", ()):
            item.add_marker("browser")


@pytest.fixture(scope="package")
def chromium():
    if not tools.find_chromium():
        pytest.skip(tools.NO_BROWSER)
    with tools.chromium() as browser:
        yield browser


@pytest.fixture(scope="package")
def lab(chromium, tmp_path_factory):
    """The address and the folder of a real `sa-mst lab`."""
    home = tmp_path_factory.mktemp("lab")
    with tools.server(home, "lab", str(home / "course")) as address:
        yield address, home / "course"


@pytest.fixture(scope="package")
def lab_tab(chromium, lab):
    tab = LabTab(chromium)
    yield tab
    tab.close()


@pytest.fixture
def tab(chromium, request):
    """JupyterLab's page if the test asks for `lab`, or else a new one. It may log no error."""
    shared = "lab" in request.fixturenames
    tab = request.getfixturevalue("lab_tab") if shared else tools.Tab(chromium)
    tab.errors.clear()
    yield tab
    errors = list(tab.errors)
    tab.clear() if shared else tab.close()
    assert errors == []
