import re
from pathlib import Path

import pytest

PAGES = [
    page
    for page in sorted(Path(__file__).parents[1].glob("docs/*.md"))
    if "```python" in page.read_text(encoding="utf-8")
]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    namespace = {}
    for example in re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL):
        exec(example, namespace)
    assert len(namespace) > 1
