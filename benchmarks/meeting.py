"""A busy meeting: 25 signed-in viewers browse shared data while two bootstraps run."""

import random
import statistics
import tempfile
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from subprocess import DEVNULL

from benchmarks.harness import SHARED, Measurement, peak_megabytes
from dashboard.workspace import Workspace
from tests.client import Client
from tests.servers import server_process

PEOPLE = 25
SECONDS = 45
PAUSE = (1, 4)
"""Seconds between one person's clicks."""
PASSWORD = "for this benchmark alone"
PAGES = ("/", "/models", "/subgroups", "/uncertainty", "/scenarios")
COLUMNS = ("gender", "age", "nation", "reason")
MODELS = ("poisson", "geometric", "negbin", "chao", "zelterman", "poisson-inflated-seen", "geometric-hurdle-all")


def measure() -> Iterator[Measurement]:
    with (
        tempfile.TemporaryDirectory() as folder,
        server_process(folder, "--access", "accounts", stdout=DEVNULL) as (url, server),
    ):
        editor, colleague, *viewers = (signed_in(Path(folder), url, number) for number in range(PEOPLE + 2))
        dutch = editor.upload((SHARED / "data/dutch_1995.csv").read_bytes())["scenario"]
        editor.share(dutch)
        bootstraps = {user: _start_bootstrap(user) for user in (editor, colleague)}
        over = threading.Event()
        threading.Timer(SECONDS, over.set).start()
        with ThreadPoolExecutor(PEOPLE) as pool:
            visits = pool.map(browse, viewers, [dutch] * PEOPLE, range(PEOPLE), [over] * PEOPLE)
            updates = [update for visit in visits for update in visit]
        if not all("%" in user.poll(job).text.partition("Bootstrap: ")[2][:5] for user, job in bootstraps.items()):
            raise AssertionError("The bootstraps did not run throughout.")
        megabytes = peak_megabytes(server.pid)
    slow = statistics.quantiles([seconds for seconds, _ in updates], n=20)[-1]
    errors = sum(not right for _, right in updates)
    remark = f"95th percentile of {len(updates)} updates; {errors} errors"
    work = f"{PEOPLE} people and two bootstraps"
    yield Measurement(work, slow, "1 s, no error", slow < 1 and not errors, megabytes=megabytes, remark=remark)


def signed_in(folder: Path, url: str, number: int) -> Client:
    Workspace(folder).accounts.add(f"user{number}", PASSWORD, editor=number < 2)
    client = Client(url)
    client.sign_in(f"user{number}", PASSWORD)
    return client


def _start_bootstrap(editor: Client) -> dict[str, str]:
    farms = editor.upload((SHARED / "data/farm_submissions.csv").read_bytes())["scenario"]
    model = {"name": "geometric", "terms": "log_size + log_distance"}
    patch = {"roles": {"count": "TOTAL_SUB"}, "model": model, "bootstrap": {"replicates": 100_000}}
    scenario = editor.changed(farms, patch)
    editor.page("/uncertainty", s=scenario)
    return editor.job(scenario).json()


def browse(client: Client, scenario: str, seed: int, over: threading.Event) -> list[tuple[float, bool]]:
    """Half of the clicks go to another page, and half to another model. Gives each one's time, and if it worked."""
    chance, path, updates = random.Random(seed), "/models", []
    while not over.wait(chance.uniform(*PAUSE)):
        start = time.perf_counter()
        if chance.random() < 0.5:
            path = chance.choice(PAGES)
        else:
            terms = " + ".join(chance.sample(COLUMNS, chance.randrange(4)))
            scenario = client.changed(scenario, {"model": {"name": chance.choice(MODELS), "terms": terms}})
        answer = client.page(path, s=scenario)
        updates.append((time.perf_counter() - start, answer.ok and '"finding"' in answer.text))
    return updates
