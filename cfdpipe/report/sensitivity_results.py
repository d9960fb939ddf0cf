"""What the workflow's ``atlas`` rule writes: the atlas with its tests, and the worked studies."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from cfdpipe.analysis.atlas.campaign import make_atlas
from cfdpipe.analysis.sensitivity import worked
from cfdpipe.report.sensitivity import write_figure, write_records, write_study
from cfdpipe.simulate.store import Store

_TWISTS = {0: ("U", "#0072b2"), 90: ("out of plane", "#009e73"), 180: ("Z", "#d55e00")}


def _draw_pairs(rows: Sequence[Mapping[str, Any]]) -> Figure:
    figure = Figure(figsize=(7.5, 4.2), layout="constrained")
    axes = figure.subplots()
    for model, twist, _ in worked.PAIRS:
        own = [row for row in rows if (row["model"], row["twist"]) == (model, twist)]
        name, colour = _TWISTS[twist]
        axes.plot(
            [row["spacer_bores"] for row in own],
            [row["ratio"] for row in own],
            "o-" if model == "sst" else "s",
            color=colour,
            markerfacecolor=colour if model == "sst" else "none",
            label=f"twist {twist}° ({name}), {model}",
        )
    axes.axhline(1, color="black", linewidth=0.8)
    axes.set(xlabel="spacer [D]", ylabel="k_net of the pair / sum of its parts", xlim=0)
    axes.set_title(f"Two elbows, Re {worked.PAIR_REYNOLDS:.0f}, {worked.PAIR_QUALITY} runs")
    axes.grid(alpha=0.25)
    axes.legend(fontsize=9)
    return figure


def write_studies(folder: Path, jobs: int) -> None:
    """Solve the worked studies, keeping their runs in ``runs/``, and write tables and figures."""
    archive = Store(folder / "runs")
    for name, study in worked.dimension_studies(archive, jobs):
        write_study(study, folder / name)
    rows = worked.two_elbows(archive, jobs)
    write_records(folder / "two-elbows" / "pairs.csv", rows)
    write_figure(folder / "two-elbows" / "pairs.png", _draw_pairs(rows))


def remake(atlas: Path, studies: Path, specimens: Path, runs: Path, log: Path, jobs: int) -> None:
    """Remake both folders, solving only the runs that they lack."""
    with log.open("w", encoding="utf-8", buffering=1) as stream:
        tables = make_atlas(atlas, specimens, Store(runs), jobs, lambda x: print(x, file=stream))
    for name, rows in tables.items():
        write_records(atlas / f"{name}.csv", rows)
    write_studies(studies, jobs)
