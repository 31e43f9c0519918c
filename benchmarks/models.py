"""Count models, bootstraps and posteriors on real data, beside the peers where they have the model."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import estimation
from benchmarks.harness import SHARED, Cost, Measurement, in_process, steady_time
from benchmarks.peers import Answer, Task, beside, repeated
from estimation import Fit
from estimation.bayes.planning import HiddenClass

DUTCH = Task(SHARED / "data/dutch_1995.csv", "capture", "poisson", "gender + age + nation")
NEGBIN = Task(SHARED / "data/farm_submissions.csv", "TOTAL_SUB", "negbin", "log_size + log_distance + C_TYPE")
GEOMETRIC = replace(NEGBIN, model="geometric")


def fitted(task: Task) -> Fit:
    return estimation.fit(estimation.read(task.path, count=task.count), task.model, terms=task.terms)


def peers_on(task: Task) -> dict[str, Cost | None]:
    ours = fitted(task)
    assert ours.loglik is not None and ours.estimate is not None
    return beside(task, Answer(ours.loglik, ours.estimate))


def _again(result: Fit) -> object:
    return estimation.fit(result.register, result.spec)


def _families(result: Fit) -> object:
    return estimation.compare_families(result.register, terms=result.spec.terms)


def _posterior(result: Fit, terms: str, hidden_class: HiddenClass) -> object:
    return estimation.posterior(result.register, terms, hidden_class)


def _time(task: Task, work: Callable[[Fit], object]) -> float:
    return steady_time(partial(work, fitted(task)))[0]


def _row(
    name: str,
    task: Task,
    work: Callable[[Fit], object],
    peers: dict[str, Cost | None] | None = None,
    *,
    limit: float | None = None,
    ratio: float | None = None,
) -> Measurement:
    """`limit` is a target in seconds, and `ratio` one in multiples of statsmodels' speed."""
    seconds, megabytes = in_process(partial(_time, task, work))
    found = Measurement(name, seconds, megabytes=megabytes, peers=peers or {})
    if ratio:
        peer = found.peers["statsmodels"]
        return replace(found, target=f"{ratio}× statsmodels", met=peer.seconds >= ratio * seconds if peer else None)
    return replace(found, target=f"{limit} s", met=seconds < limit) if limit else found


def measure() -> Iterator[Measurement]:
    dutch = peers_on(DUTCH)
    yield _row("Dutch Poisson", DUTCH, _again, dutch)
    work = partial(estimation.bootstrap, replicates=500)
    yield _row("Dutch Poisson, 500 replicates", DUTCH, work, repeated(dutch, 500), ratio=500)
    rows, leave_out = len(fitted(DUTCH).solution.problem.weights), partial(estimation.influence, most=None)
    yield _row(f"Leave-one-out on the Dutch data, {rows} refits", DUTCH, leave_out, repeated(dutch, rows), limit=0.1)
    yield _row("Farm negative binomial", NEGBIN, _again, peers_on(NEGBIN), ratio=10)
    work = partial(estimation.bootstrap, replicates=100)
    yield _row("Farm geometric, 100 replicates", GEOMETRIC, work, repeated(peers_on(GEOMETRIC), 100), limit=0.3)
    yield _row("Every family on the Dutch data", DUTCH, _families, limit=1)
    posteriors: tuple[tuple[str, str, HiddenClass, float | None], ...] = (
        ("gender", "gender", "none", 5),
        ("a hidden class", "", "alone", 5),
        ("both, a common ratio", "gender", "common", None),
        ("both, unequal ratios", "gender", "unequal", None),
    )
    for name, terms, hidden_class, limit in posteriors:
        posterior = partial(_posterior, terms=terms, hidden_class=hidden_class)
        yield _row(f"Dutch posterior with {name}", DUTCH, posterior, limit=limit)
