"""What a program can rely on, found through the public interface alone, so that this runs against any release.

At a release, `python tests/released/describe.py > tests/released/interface.json` records it.
"""

import contextlib
import dataclasses
import inspect
import io
import json
import re
import tempfile
from pathlib import Path

import pandas as pd

import estimation
from dashboard.cli import main

COMMANDS = (
    *("serve", "fit", "compare", "summary", "report", "audit", "backup", "worker", "user"),
    *("simulate", "simulate mine", "simulate heijden", "user add"),
)
RUNS = (
    "fit TABLE --terms sex --by sex --profile --bootstrap 20",
    "fit TABLE --terms sex --by sex --bayes",
    "fit LOG --model events --terms cycle(7)",
    "compare TABLE --terms sex --by sex",
    "summary TABLE",
    "simulate mine TABLE --replicates 10",
)
TABLE = pd.DataFrame({"sex": ["f"] * 3 + ["m"] * 3, "times": [1, 2, 3] * 2, "people": [366, 24, 6, 1279, 159, 31]})


def printed(*words):
    with contextlib.redirect_stdout(io.StringIO()) as output:
        assert main(list(words)) == 0, words
    return output.getvalue()


def parameters(function):
    """Each way in which an argument can be passed, and each default."""
    for place, (name, parameter) in enumerate(inspect.signature(function).parameters.items()):
        if parameter.kind is parameter.POSITIONAL_OR_KEYWORD:
            yield f"{name} is argument {place}"
        if parameter.kind not in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL):
            yield f"{name} is a keyword"
        if parameter.default is not parameter.empty:
            yield f"{name} is optional"
        if isinstance(parameter.default, str | float | int):
            yield f"{name} defaults to {parameter.default!r}"


def names():
    facts = [f"MODELS[{name}]" for name in estimation.MODELS]
    for name in estimation.__all__:
        value = getattr(estimation, name)
        facts.append(name)
        if inspect.isfunction(value) or name in ("ModelSpec", "Note", "Remedy", "InputError"):
            facts += [f"{name}: {fact}" for fact in parameters(value)]
        if inspect.isclass(value):
            fields = [field.name for field in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
            for member in [member for member in {*dir(value), *fields} if not member.startswith("_")]:
                facts.append(f"{name}.{member}")
                if inspect.isfunction(method := getattr(value, member, None)):
                    facts += [f"{name}.{member}: {fact}" for fact in parameters(method)]
    return facts


def columns():
    register = estimation.read(TABLE, count="times", weight="people")
    result, posterior = estimation.fit(register, terms="sex"), estimation.posterior(register, "sex", by="sex")
    events = estimation.fit(estimation.simulate_register(3000), "events", terms="cycle(7)")
    tables = {
        "coefficients": result.coefficients,
        "subgroups": result.subgroups("sex"),
        "frequencies": result.frequencies(),
        "compare": estimation.compare(register, terms="sex").table,
        "split": estimation.split(register, "sex"),
        "influence": estimation.influence(result),
        "ratio_plot": estimation.ratio_plot(register),
        "summary subgroups": estimation.summarise(register).subgroups(),
        "bootstrap subgroups": estimation.bootstrap(result, 20, by="sex").subgroups(),
        "posterior coefficients": posterior.coefficients,
        "posterior subgroups": posterior.subgroups,
        "posterior residuals": posterior.residuals,
        "cycles": estimation.cycles(events),
        "recorded_events": estimation.recorded_events(events, "week"),
        "periodogram": estimation.periodogram(events.register),
        "simulate": estimation.simulate("mine", register=register, replicates=10).results,
    }
    return [f"{name}: {column}" for name, table in tables.items() for column in table.columns]


def flags():
    facts = []
    for command in COMMANDS:
        usage = printed(*command.split(), "--help").partition("\n\n")[0]
        facts += [f"{command} {flag}" for flag in re.findall(r"--[\w-]+", usage)]
        for flag, choices in re.findall(r"(--[\w-]+)\s+\{(.*?)\}", usage):
            facts += [f"{command} {flag} {choice}" for choice in choices.split(",")]
    return facts


def key_paths(document, path):
    if isinstance(document, dict):
        for key, value in document.items():
            yield f"{path}.{key}"
            yield from key_paths(value, f"{path}.{key}")
    elif isinstance(document, list):
        for item in document:
            yield from key_paths(item, f"{path}[]")


def json_keys():
    facts = []
    with tempfile.TemporaryDirectory() as folder:
        files = {"TABLE": str(Path(folder, "table.csv")), "LOG": str(Path(folder, "log.csv"))}
        TABLE.to_csv(files["TABLE"], index=False)
        estimation.simulate_register(3000).to_csv(files["LOG"], index=False)
        for run in RUNS:
            facts += key_paths(
                json.loads(printed(*(files.get(word, word) for word in run.split()), "--json")), run + " "
            )
    return facts


PARTS = {part.__name__: part for part in (names, columns, flags, json_keys)}

if __name__ == "__main__":
    print(json.dumps({name: sorted(set(part())) for name, part in PARTS.items()}, indent=0, ensure_ascii=False))
