"""A progress bar, where the output is a terminal."""

from typing import TypeVar

from estimation.plans import Plan

T = TypeVar("T")


def run(plan: Plan[T], title: str) -> T:
    from tqdm import tqdm

    with tqdm(total=len(plan.chunks), desc=title, disable=None, leave=False) as bar:
        return plan.run(lambda done, total: bar.update())
