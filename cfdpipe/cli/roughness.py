"""`cfdpipe roughness`: the roughness of a straight pipe from its head loss."""

import math
from typing import TYPE_CHECKING, Annotated

import typer

from cfdpipe.cli import bench_options as bench
from cfdpipe.cli import output
from cfdpipe.cli.options import JsonOption
from cfdpipe.cli.output import number
from cfdpipe.core.errors import InputError

if TYPE_CHECKING:
    from cfdpipe.bench.roughness import Roughness

_STEM = "roughness"
_TABLES = ("pipes", "points", "findings", "about")


def _span(interval: tuple[float, float]) -> str:
    return f"{interval[0] * 1e3:.2g} to {interval[1] * 1e3:.2g}"


def _print(results: list["Roughness"]) -> None:
    header = ["pipe", "used", "roughness (mm)", "95 %, scatter", "95 %, all", "R²", "over smooth"]
    rows = (
        [
            result.reduced.specimen.name,
            f"{result.fit.count}/{len(result.points)}",
            f"{result.value * 1e3:.3g}",
            _span(result.scatter),
            _span(result.interval),
            number(result.fit.r_squared, ".2f"),
            f"{result.excess:+.1%}",
        ]
        for result in results
    )
    output.print_table("Colebrook fit", header, rows)
    print()
    for result in results:
        counts = result.points.regime[result.points.regime != ""].value_counts()
        text = f"{result.reduced.specimen.name}: by each point's own roughness, "
        text += ", ".join(f"{count} {name}" for name, count in counts.items()) + "."
        if math.isfinite(result.smooth_until):
            text += f" The fitted pipe is smooth up to {result.smooth_until * 1e3:.3g} L/s."
        if result.interval[0] == 0:
            text += " These readings cannot tell it from a smooth pipe."
        if result.value == 0 and result.excess < -0.05:
            text += " No pipe has less friction than a smooth one: check the bore, length and flow."
        bench.say(text)


def command(
    source: bench.Source,
    bore: bench.Bore = None,
    length: Annotated[
        str | None,
        typer.Option("--length", metavar="LENGTH", help="From tap to tap, as in 5.757m."),
    ] = None,
    temperature: bench.Temperature = None,
    bore_tolerance: bench.BoreTolerance = None,
    resolution: bench.Resolution = None,
    flow_accuracy: bench.FlowAccuracy = None,
    column: bench.Columns = None,
    unit: bench.Units = None,
    decimal: bench.Decimal = None,
    sheet: bench.Sheet = None,
    specimen: bench.Specimens = None,
    keep_flagged: bench.KeepFlagged = False,
    out: bench.Out = None,
    as_json: JsonOption = False,
) -> None:
    """Fit a straight pipe's roughness to its readings, and name each point's regime."""
    import pandas as pd

    from cfdpipe.bench.request import given, only
    from cfdpipe.bench.roughness import pipe_roughness
    from cfdpipe.bench.sources import is_study, reduce_source
    from cfdpipe.bench.study import STRAIGHT
    from cfdpipe.report import bench_tables as tables

    bench.check_out(out, source, _STEM, _TABLES)
    changes = given(
        bore=bore,
        length=length,
        temperature=temperature,
        bore_tolerance=bore_tolerance,
        resolution=resolution,
        flow_accuracy=flow_accuracy,
        fitting=None if is_study(source) else STRAIGHT,
    )
    whole = reduce_source(source, changes, bench.layout(column, unit, decimal, sheet), keep_flagged)
    chosen = only(whole, specimen).specimens
    if not (straight := [name for name, reduced in chosen.items() if reduced.specimen.straight]):
        raise InputError(
            f'No specimen is a straight pipe, which a study gives as fitting = "{STRAIGHT}".'
        )
    reduction = only(whole, straight)
    results = [pipe_roughness(reduced) for reduced in reduction.specimens.values()]
    bench.tell_notes(reduction, as_json)
    if as_json:
        pipes = zip(bench.records(tables.pipes(results)), results, strict=True)
        bench.print_records([p | {"points": bench.records(tables.points(r))} for p, r in pipes])
    else:
        bench.print_heading(reduction)
        _print(results)
        bench.print_findings(reduction)
    if out is not None:
        from cfdpipe.report import bench_charts

        points = pd.concat(map(tables.points, results))
        written = tables.pipes(results), points, tables.findings(reduction), tables.about(reduction)
        tables.write_tables(out, _STEM, dict(zip(_TABLES, written, strict=True)))
        bench_charts.write_charts(out / "charts", bench_charts.roughness_charts(results))
        output.note(f"Wrote {out / _STEM}.xlsx, the same tables as CSV, and {out / 'charts'}.")
