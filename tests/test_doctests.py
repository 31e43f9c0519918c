"""The examples in the package's docstrings run, and print what they say."""

import doctest
import importlib
import pkgutil

import pytest

import estimation

MODULES = ["estimation", *(found.name for found in pkgutil.walk_packages(estimation.__path__, "estimation."))]


def examples():
    for name in MODULES:
        try:
            module = importlib.import_module(name)
        except ModuleNotFoundError as error:
            # The readers of some formats need an extra.
            if error.name.startswith("estimation"):
                raise
            continue
        yield from (test for test in doctest.DocTestFinder().find(module) if test.examples)


@pytest.mark.parametrize("example", list(examples()), ids=lambda example: example.name)
def test_example_prints_what_it_says(example, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    report = []
    outcome = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS).run(
        example, out=report.append
    )
    assert outcome.attempted and not outcome.failed, "".join(report)
