"""Gather an analysed campaign into its Results."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import pandas as pd

from reduction.analysis import Analysis
from reduction.observations import Note
from reduction.results import Results
from reduction.tables import comparison, critical, fits, notes, plausibility, points
from reduction.tables.frames import from_blocks, from_rows


def tabulate(analysis: Analysis, provenance: dict[str, Any]) -> Results:
    campaign, runs = analysis.campaign, analysis.runs

    def per_run(rows: Any, columns: str, text: str) -> pd.DataFrame:
        return from_rows((row for name, run in runs.items() for row in rows(name, run)), columns, text)

    def run_rows(name: str, run: Any) -> list[dict[str, Any]]:
        simulated = campaign.simulated or run.reduced.readings.simulated
        return [critical.run_row(name, run, campaign.runs[name].tube, simulated)]

    compared = {name: list(comparison.comparison_rows(name, run)) for name, run in runs.items()}
    return Results(
        title=campaign.title or (campaign.path.stem if campaign.path else "Campaign"),
        points=from_blocks(points.point_block(name, run) for name, run in runs.items()),
        fits=from_rows(map(fits.fit_row, analysis.fits), fits.FITS, fits.FITS_TEXT),
        critical=per_run(critical.critical_rows, critical.CRITICAL, critical.CRITICAL_TEXT),
        runs=per_run(run_rows, critical.RUNS, critical.RUNS_TEXT),
        fit_points=from_blocks(
            (fits.fit_point_block(fit, fit.solution) for fit in analysis.fits if fit.solution),
            fits.FIT_POINTS,
        ),
        predicted=per_run(critical.predicted_rows, critical.PREDICTED, "run name kind source"),
        comparison=per_run(
            lambda name, _: compared[name], comparison.COMPARISON, "run regime correlation source"
        ),
        budget=per_run(points.budget_rows, points.BUDGET, "run source kind instrument"),
        differences=from_rows(
            map(fits.difference_row, analysis.contrasts), fits.DIFFERENCES, "fit form regime runs verdict"
        ),
        calibration=from_rows(
            map(fits.calibration_row, analysis.calibrations), fits.CALIBRATION, "runs quantity regime"
        ),
        monte_carlo=from_rows(
            map(fits.monte_carlo_row, analysis.checks), fits.MONTE_CARLO, "run quantity form regime"
        ),
        notes=from_rows(
            ({"run": name, **note._asdict()} for name, note in _notes(analysis, compared)),
            "run level text",
            "run level text",
        ),
        methods=from_rows(_methods(analysis), "topic text runs", "topic text runs"),
        tubes={name: run.reduced.rig.tube for name, run in runs.items()},
        traces={name: trace for name, run in runs.items() if (trace := run.reduced.readings.trace)},
        provenance=provenance,
    )


def _notes(analysis: Analysis, compared: dict[str, list[dict[str, Any]]]) -> Iterator[tuple[str, Note]]:
    for name, run in analysis.runs.items():
        yield from ((name, note) for note in plausibility.doubts(run, compared[name]))
        yield from ((name, note) for note in notes.run_notes(run))
    for fit in analysis.fits:
        yield from ((fit.name, note) for note in notes.fit_notes(fit))
    for contrast in analysis.contrasts:
        yield from ((contrast.fit, note) for note in notes.contrast_notes(contrast))
    for found in analysis.calibrations:
        yield from (("; ".join(found.runs), note) for note in notes.calibration_notes(found))
    if asked := analysis.campaign.monte_carlo:
        for check in analysis.checks:
            yield from ((check.name, note) for note in notes.monte_carlo_notes(check, asked.draws))


def _methods(analysis: Analysis) -> list[dict[str, str]]:
    users: dict[tuple[str, str], list[str]] = defaultdict(list)
    for name, run in analysis.runs.items():
        for statement in notes.run_methods(run):
            users[statement].append(name)
    for fit in analysis.fits:
        source = f" ({fit.form.source})" if fit.form.source else ""
        users["Fit", f"{fit.form.name}, {fit.form.regime}: {fit.form.equation}{source}."].append(fit.name)
    topics = list(dict.fromkeys(topic for topic, _ in users))
    ordered = sorted(users.items(), key=lambda entry: topics.index(entry[0][0]))
    return [{"topic": topic, "text": text, "runs": "; ".join(names)} for (topic, text), names in ordered]
