"""The one way by which pages, callbacks and routes reach stored scenarios and data."""

from dataclasses import dataclass

from flask import current_app

from dashboard.analysis import Analysis, forget
from dashboard.jobs import Jobs
from dashboard.samples import DEFAULT, SAMPLES
from dashboard.scenario import Scenario
from dashboard.workspace import Workspace

_SAMPLE_SCENARIOS = {sample.scenario.id: sample.scenario for sample in SAMPLES.values()}


@dataclass(frozen=True)
class Desk:
    workspace: Workspace
    jobs: Jobs

    def open(self, scenario_id: str | None) -> Analysis:
        """The scenario behind a link, or the first sample."""
        if not scenario_id:
            return self._analysis(DEFAULT.scenario)
        return self._analysis(_SAMPLE_SCENARIOS.get(scenario_id) or self.workspace.get(scenario_id))

    def keep(self, scenario: Scenario) -> Analysis:
        """Store a scenario, so that its link works."""
        analysis = self._analysis(scenario)
        self.workspace.put(scenario)
        return analysis

    def delete_dataset(self, dataset_id: str) -> None:
        self.workspace.delete_dataset(dataset_id)
        self.jobs.forget(dataset_id)
        forget(dataset_id)

    def _analysis(self, scenario: Scenario) -> Analysis:
        sample = SAMPLES.get(scenario.dataset)
        name = sample.title if sample else self.workspace.dataset(scenario.dataset).name
        source = scenario.description.source or (sample.source if sample else "")
        return Analysis(scenario, self.workspace.table, name=name, source=source, results=self.jobs.result)


def current_desk() -> Desk:
    return current_app.extensions["darkfigure"]
