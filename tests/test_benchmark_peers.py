import numpy as np
import pandas as pd
import pytest

from benchmarks.__main__ import heading, row
from benchmarks.harness import Cost, Measurement
from benchmarks.models import peers_on
from benchmarks.peers import PEERS, Answer, Task, beside


@pytest.fixture
def people(tmp_path):
    rng = np.random.default_rng(0)
    x, group = rng.normal(size=800), rng.choice(["a", "b"], 800)
    counts = rng.negative_binomial(3, 3 / (3 + np.exp(0.6 + 0.3 * x + 0.3 * (group == "b"))))
    pd.DataFrame({"seen": counts, "x": x, "group": group})[counts > 0].to_csv(tmp_path / "people.csv", index=False)
    return tmp_path / "people.csv"


@pytest.mark.parametrize("model", ["poisson", "geometric", "negbin"])
def test_the_installed_peers_reach_our_answer(people, model):
    costs = peers_on(Task(people, "seen", model, "x + group"))
    assert {name for name, cost in costs.items() if cost} == {name for name, peer in PEERS.items() if peer.version()}


@pytest.mark.parametrize("theirs", [Answer(-10.1, 100), Answer(-10, 101), Answer(np.nan, np.nan)])
def test_another_answer_stops_the_run(monkeypatch, people, theirs):
    for name, peer in PEERS.items():
        monkeypatch.setitem(PEERS, name, peer._replace(version=lambda: "1", fit=lambda task: (Cost(1, 1), theirs)))
    with pytest.raises(AssertionError, match="statsmodels reached"):
        beside(Task(people, "seen", "poisson", "x"), Answer(-10, 100))


def test_a_missing_peer_is_named(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setitem(PEERS, "VGAM", PEERS["VGAM"]._replace(version=PEERS["VGAM"].version.__wrapped__))
    assert "VGAM is not installed" in heading()
    found = Measurement("Fit", 0.5, "1 s", True, megabytes=90, peers={"statsmodels": Cost(6, 200), "VGAM": None})
    assert row(found) == "| Fit | 0.5 s | 90 MB | 6 s (**12×**), 200 MB | not installed |"
