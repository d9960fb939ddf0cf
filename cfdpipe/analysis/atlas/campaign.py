"""Making the atlas: solve what its table of runs lacks, fit the surrogates, and test them."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from cfdpipe.analysis.atlas import checks, evidence
from cfdpipe.analysis.atlas.coverage import regions
from cfdpipe.analysis.atlas.design import design, hold_out
from cfdpipe.analysis.atlas.fit import write_atlas
from cfdpipe.analysis.atlas.model import Atlas
from cfdpipe.analysis.atlas.points import Point, read_points, write_points
from cfdpipe.analysis.atlas.region import REYNOLDS, beyond
from cfdpipe.analysis.validation.campaign import planned
from cfdpipe.bench.study import bundled_studies
from cfdpipe.fittings.fitting import Fitting
from cfdpipe.simulate.case import Case
from cfdpipe.simulate.store import Store
from cfdpipe.simulate.sweep import solve_all

_BATCH = 16  # runs for each job between two writes of the table
_NEARLY = 1.5  # a published run this far beyond the atlas's Re still says something about it


def solve_points(
    table: Path, wanted: Sequence[Point], jobs: int, say: Callable[[str], None]
) -> None:
    """Solve the points that the table lacks. Rows from another numerical method are dropped."""
    have = {point.key: point for point in read_points(table) if point.key == point.case.key}
    missing = [point for point in wanted if point.key not in have]
    for start in range(0, len(missing), _BATCH * jobs):
        batch = missing[start : start + _BATCH * jobs]
        for point, result in zip(batch, solve_all([p.case for p in batch], jobs), strict=True):
            have[point.key] = point.solved(result)
        write_points(table, have.values())
        say(f"Solved {start + len(batch)} of {len(missing)} runs.")


def _validated() -> Iterator[tuple[Fitting, Case]]:
    for study in bundled_studies():
        plan = planned(study, "standard")
        for equation in plan.equations:
            yield from ((equation.fitting, case) for case in equation.cases)
        for geometry in plan.geometries:
            moved = {v.case.key: v.fitting for one in geometry.assumed for v in one.variants}
            yield from ((moved.get(case.key, geometry.fitting), case) for case in geometry.cases)


def published_points(runs: Store) -> list[Point]:
    """Return the validation campaign's runs that lie in the atlas. No bench value comes along."""
    points = []
    for fitting, case in _validated():
        near = REYNOLDS[0] / _NEARLY <= case.reynolds <= REYNOLDS[1] * _NEARLY
        if not near or case.quality == "fine" or beyond(regions(), fitting.shape, REYNOLDS[0]):
            continue
        if (run := runs.get(case)) and run.converged:
            point = Point.of("published", fitting.name, fitting.shape, case.reynolds, case.quality)
            if point.case.key == case.key:
                points.append(point.solved(run))
    return points


def fit_atlas(folder: Path, specimens: Path, runs: Store) -> dict[str, list[checks.Row]]:
    """Write ``atlas.json`` from the runs so far, and return the tables of its tests by name."""
    own = [point for point in read_points(folder / "points.csv") if point.role != "published"]
    distinct = {point.key: point for point in (*published_points(runs), *own)}
    points = sorted(distinct.values(), key=lambda point: (point.role, point.source, point.key))
    write_points(folder / "points.csv", points)
    bench = evidence.read_specimens(specimens)
    write_atlas(folder / "atlas.json", points, regions(), evidence.gather(bench))
    atlas = Atlas.read(folder / "atlas.json")
    held, sizes = checks.hold_out(atlas, points), checks.sizes_left_out(atlas, bench)
    return {
        "hold-out": held,
        "runs-left-out": checks.runs_left_out(atlas, points),
        "sizes-left-out": sizes,
        "summary": checks.summary(held, sizes),
    }


def make_atlas(
    folder: Path, specimens: Path, runs: Store, jobs: int, say: Callable[[str], None] = print
) -> dict[str, list[checks.Row]]:
    """Solve the design and the hold-out points, then fit. An interrupted call resumes."""
    solve_points(folder / "points.csv", [*design(), *hold_out()], jobs, say)
    return fit_atlas(folder, specimens, runs)
