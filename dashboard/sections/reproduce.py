"""The Python and the command line that give a scenario's result again."""

import shlex

from dashboard.scenario import Scenario

SCENARIO_FILE = "scenario.json"


def python_code(scenario: Scenario, file: str) -> str:
    settings = scenario.model_dump(mode="json", exclude_defaults=True)
    reading = (
        settings.get("roles", {})
        | settings.get("preparation", {})
        | ({"spells": "spells.csv"} if scenario.spells else {})
    )
    model = {key: value for key, value in settings.get("model", {}).items() if key != "name"} | {
        "level": scenario.level
    }

    def keywords(values: dict[str, object]) -> str:
        return "".join(f", {key}={value!r}" for key, value in values.items())

    return (
        f"import estimation\n\nregister = estimation.read({file!r}{keywords(reading)})\n"
        f"result = estimation.fit(register, {scenario.model.name!r}{keywords(model)})\nprint(result)"
    )


def command(scenario: Scenario, file: str) -> str:
    words = ["darkfigure", "fit", file, "--scenario", SCENARIO_FILE]
    if scenario.spells:
        words += ["--spells", "spells.csv"]
    return shlex.join(words)
