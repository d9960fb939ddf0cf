"""``cfdpipe validate``: a study's readings against the simulation, with a report."""

import math
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from cfdpipe.cli import output
from cfdpipe.cli.options import JobsOption, JsonOption, QualityOption
from cfdpipe.core.errors import SolverError

if TYPE_CHECKING:
    from cfdpipe.analysis.validation.outcomes import Outcomes
    from cfdpipe.analysis.validation.study import StudyPlan, Validation

# Beyond these counts, the terminal points to the report.
_MOST_EXPLAINED, _MOST_WARNINGS = 3, 6


def _runs(plan: "StudyPlan", fresh: bool, jobs: int | None) -> "Outcomes":
    from cfdpipe.analysis.validation.outcomes import complete, look_up
    from cfdpipe.cli.progress import progress_bar
    from cfdpipe.simulate.store import published

    cases = plan.cases
    known = look_up(cases, None if fresh else published())
    if known.archived:
        output.note(
            f"{len(known.archived)} of {len(cases)} runs are those published with cfdpipe. "
            "Add --fresh to solve them here."
        )
    if len(known.archived) == len(cases):
        return known
    with progress_bar("Solving") as progress:
        return complete(known, cases, jobs, progress)


def _percent(share: float) -> str:
    return f"{100 * share:+.0f} %" if math.isfinite(share) else "–"


def _band(row: dict[str, Any]) -> str:
    """Return the span of K within which the bench would count as explained."""
    below, above = row["u_below"], row["u_above"]
    low, high = (row["k_cfd"] + share * abs(row["k_bench"]) for share in (-below, above))
    return f"{low:.2f} to {high:.2f}" if math.isfinite(low + high) else "–"


def _print(validation: "Validation", records: list[dict[str, Any]]) -> None:
    reference = "K equation" if validation.checks else "K bench"
    output.print_table(
        validation.study.title or validation.study.name,
        ["specimen", reference, "K simulated", "95 % band", "error", "verdict"],
        (
            [
                row["specimen"],
                output.number(row["k_bench"]),
                output.number(row["k_cfd"]),
                _band(row),
                _percent(row["error"]),
                row["verdict"],
            ]
            for row in records
        ),
    )
    if len(records) > 1:
        verdicts = Counter(row["verdict"] for row in records).most_common()
        print("\nVerdicts: " + ", ".join(f"{name} {count}" for name, count in verdicts) + ".")
    explained = [row for row in records if row["verdict"] == "disagrees" and row["hypotheses"]]
    if len(explained) > _MOST_EXPLAINED:
        print(
            f"The report has hypotheses for the {len(explained)} that disagree; "
            "--specimen NAME prints those of one."
        )
        return
    for row in explained:
        print(f"\nHypotheses for {row['specimen']}, any one of which would close the gap:")
        print("\n".join(f"  - {text}" for text in row["hypotheses"]))


def _warn(validation: "Validation", as_json: bool) -> None:
    warnings = validation.warnings
    warned = sum(bool(found.warnings) for found in validation.comparisons)
    if not as_json and len(warnings) > _MOST_WARNINGS and warned > 1:
        warnings = [f"{warned} specimens have warnings. See the report, or add --specimen NAME."]
    output.warn(warnings)


def command(
    study: Annotated[
        str, typer.Argument(metavar="STUDY", help="A bundled study, a study.toml or its folder.")
    ],
    specimen: Annotated[
        list[str] | None,
        typer.Option("--specimen", metavar="NAME", help="Only this specimen. Repeats."),
    ] = None,
    quality: QualityOption = "standard",
    lang: Annotated[str, typer.Option("--lang", help="The report's language: en or es.")] = "en",
    figures: Annotated[
        str, typer.Option("--figures", help="Format of the chart files: svg, pdf or png.")
    ] = "svg",
    out: Annotated[
        Path | None,
        typer.Option("--out", help="The report's folder [default: cfdpipe-out/validate-STUDY]."),
    ] = None,
    fresh: Annotated[
        bool, typer.Option("--fresh", help="Ignore the runs published with cfdpipe.")
    ] = False,
    jobs: JobsOption = None,
    as_json: JsonOption = False,
) -> None:
    """Compare a bench's readings with the simulation, and write a report."""
    from cfdpipe.analysis.validation.study import prepare
    from cfdpipe.bench.overwrite import check_folder, study_files
    from cfdpipe.bench.study import find_study, load_study
    from cfdpipe.report.validation import page, tables

    page.check_options(lang, figures)
    plan = prepare(load_study(study), specimen or (), quality)
    folder = out or Path("cfdpipe-out") / f"validate-{plan.study.name}"
    check_folder(folder, page.FILES, study_files(find_study(study)))
    folder.mkdir(parents=True, exist_ok=True)  # a folder that cannot be made costs no run
    output.warn(plan.notes)
    validation = plan.compare(_runs(plan, fresh, jobs))
    _warn(validation, as_json)
    output.note("Writing the report.")
    report = page.write_report([validation], folder, lang, figures).absolute()
    records = tables.result_records(validation)
    if as_json:
        output.print_json(records)
        output.note(f"Report: {report}")
    else:
        _print(validation, records)
        print(f"\nReport: {report}")
    if problems := validation.problems:
        lines = [f"  {specimen}: {problem}" for specimen, problem in problems]
        raise SolverError("\n".join(["Some runs gave no K; the rest is in the report.", *lines]))
