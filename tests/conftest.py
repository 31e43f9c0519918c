import os
from pathlib import Path

import pytest

# As in the app: threads inside NumPy only slow down tests that already share the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of real data and reference results, which is kept beside the checkout."""
    if not (SHARED / "data").is_dir():
        pytest.skip(
            "needs the real data sets in ../shared, which may not be distributed with the project; see CONTRIBUTING.md"
        )
    return SHARED


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """So that `-m shared --collect-only` lists the tests that need the real data, and `-m browser` those that need Chromium."""
    for item in items:
        for need in {"shared", "browser"} & set(item.fixturenames):
            item.add_marker(need)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """CI has everything that the tests need, so a skip there is a failure."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"A test may not skip in CI: {report.longrepr}"
    return report
