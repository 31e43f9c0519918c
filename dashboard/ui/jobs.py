"""The button, progress bar and Cancel of a job. The job belongs to the server, so the user may leave the page."""

from typing import Any

from dash import ALL, Input, Output, callback, ctx, dcc, html, no_update
from dash.development.base_component import Component

from dashboard.access.gateway import current_gateway
from dashboard.analysis import Analysis, Job
from dashboard.jobs.execution import Run
from dashboard.ui.navigation import ACTS, SCENARIO, guarded, refresh

_JOBS: dict[str, Job] = {}


def job_panel(analysis: Analysis, job: Job, label: str) -> Component | None:
    _JOBS[job.name] = job
    run = current_gateway().run_of(job, analysis)
    if run and not run.error:
        cancel = html.Button(
            "Cancel", id={"job": job.name, "does": "cancel"}, className="btn btn-sm btn-outline-primary"
        )
        timer = dcc.Interval(id={"poll": job.name}, interval=400)
        return html.Div(
            [html.Div(_progress(job, run), id={"progress": job.name}, className="chips"), cancel, timer],
            className="chips mb-3",
        )
    if analysis.result(job) is not None:
        return None
    start = html.Button(label, id={"job": job.name, "does": "start"}, className="btn btn-sm btn-primary", **ACTS)
    return html.Div([start, html.Span(run.error, role="alert") if run else None], className="chips mb-3")


def _progress(job: Job, run: Run) -> list[Any]:
    if run.progress is None:
        return [f"{job.title}: waiting for other jobs to finish"]
    return [html.Progress(value=str(run.progress), max=1, title=job.title), f"{job.title}: {run.progress:.0%}"]


@callback(Input({"job": ALL, "does": ALL}, "n_clicks"), SCENARIO, prevent_initial_call=True)
@guarded
def press(clicks: list[int | None], scenario_id: str) -> None:
    if any(clicks) and ctx.triggered_id:
        gateway = current_gateway()
        if job := _JOBS.get(ctx.triggered_id["job"]):
            analysis = gateway.open(scenario_id)
            if ctx.triggered_id["does"] == "start":
                gateway.start(job, analysis)
            else:
                gateway.cancel(job, analysis)
        refresh()


@callback(
    Output({"progress": ALL}, "children"), Input({"poll": ALL}, "n_intervals"), SCENARIO, prevent_initial_call=True
)
@guarded
def poll(ticks: list[int | None], scenario_id: str) -> Any:
    if not any(ticks):
        return [no_update] * len(ticks)
    gateway = current_gateway()
    analysis, bars = gateway.open(scenario_id), []
    for output in ctx.outputs_list:
        job = _JOBS.get(output["id"]["progress"])
        run = gateway.run_of(job, analysis) if job else None
        if not job or not run or run.error:
            refresh()
            return [no_update] * len(ticks)
        bars.append(_progress(job, run))
    return bars
