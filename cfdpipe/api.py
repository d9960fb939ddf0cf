"""cfdpipe from Python: its main jobs, as functions. See docs/api.md.

Quantities go in as they are typed on the command line (``"15L/min"``, ``"2D"``) and come out in SI.
Each function imports what it needs, so ``predict`` loads no solver and no pandas.
"""

import os
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from cfdpipe.core.errors import CfdpipeError, InputError, SetupError, SolverError
from cfdpipe.core.flow import Flow, parse_flows
from cfdpipe.core.taps import Taps, parse_taps
from cfdpipe.core.units import parse_temperature
from cfdpipe.fittings import load
from cfdpipe.fittings.cautions import cautions
from cfdpipe.fittings.fitting import Fitting

if TYPE_CHECKING:
    import pandas as pd

    from cfdpipe.analysis.predict import Prediction
    from cfdpipe.analysis.sensitivity.study import Sensitivity
    from cfdpipe.analysis.tap_advice import TapAdvice
    from cfdpipe.handbook import Estimate
    from cfdpipe.simulate.result import Simulation

__all__ = [
    "CfdpipeError",
    "InputError",
    "SetupError",
    "SolverError",
    "advise_taps",
    "catalogue",
    "export_epanet",
    "export_table",
    "handbook",
    "load_fitting",
    "predict",
    "reduce",
    "sensitivity",
    "simulate",
    "validate",
]

_Path = str | os.PathLike[str]
_Fitting = _Path | Fitting
_Pair = str | tuple[str | float, str | float]


def catalogue() -> list[str]:
    """Return the names of the catalogue's fittings."""
    return list(load.catalogue_names())


def load_fitting(fitting: _Fitting, /, **dimensions: str | float) -> Fitting:
    """Return a catalogue entry, a TOML file or a bare shape, with some dimensions changed."""
    if isinstance(fitting, Fitting):
        found = fitting.with_values(dimensions) if dimensions else fitting
    else:
        found = load.load_fitting(os.fspath(fitting), dimensions)
    found.shape  # noqa: B018 (refuses dimensions that cannot exist, here and not later)
    return found


def _warn(messages: Iterable[str], depth: int = 1) -> None:
    """Warn at the user's line, which is ``depth`` calls above the caller."""
    for message in messages:
        warnings.warn(message, stacklevel=2 + depth)


def _at(
    fitting: _Fitting, flow: str | None, reynolds: float | None, temperature: float | str
) -> tuple[Fitting, Flow]:
    if (flow is None) == (reynolds is None):
        raise InputError('Give either flow, as in flow="15L/min", or reynolds, as in reynolds=2e4.')
    found = load_fitting(fitting)
    rates, numbers = [] if flow is None else [flow], [] if reynolds is None else [reynolds]
    (point,) = parse_flows(
        rates, numbers, found.shape.reference_bore, parse_temperature(temperature)
    )
    _warn(cautions(found, by_rate=flow is not None), depth=2)
    return found, point


def _joined(pair: _Pair, separator: str) -> str:
    """Return a pair as it would be typed on the command line."""
    return separator.join(map(str, pair)) if isinstance(pair, tuple | list) else str(pair)


def _taps(text: _Pair | None, fitting: Fitting) -> Taps | None:
    shape = fitting.shape
    return None if text is None else parse_taps(_joined(text, ";"), shape.bore, shape.exit_bore)


def predict(
    fitting: _Fitting,
    flow: str | None = None,
    *,
    reynolds: float | None = None,
    temperature: float | str = 20.0,
    taps: _Pair | None = None,
    simulate: bool = False,
) -> "Prediction":
    """Return K with its 95 % interval. Outside the atlas it needs ``simulate=True``, once."""
    from cfdpipe.analysis.predict import predict

    found, point = _at(fitting, flow, reynolds, temperature)
    return predict(found, point, _taps(taps, found), simulate)


def simulate(
    fitting: _Fitting,
    flow: str | None = None,
    *,
    reynolds: float | None = None,
    temperature: float | str = 20.0,
    taps: _Pair | None = None,
    quality: str = "standard",
    model: str = "sst",
) -> "Simulation":
    """Solve a fitting with OpenFOAM, through the cache. Raises ``SolverError`` if it has no K."""
    from cfdpipe.simulate.result import simulate

    found, point = _at(fitting, flow, reynolds, temperature)
    (result,) = simulate(found, [point], _taps(taps, found), quality, model)
    if result.problem:
        raise SolverError(result.problem)
    return result


def handbook(
    fitting: _Fitting,
    flow: str | None = None,
    *,
    reynolds: float | None = None,
    temperature: float | str = 20.0,
) -> "dict[str, Estimate]":
    """Return each published correlation's value, by method, on the fitting's reference bore."""
    from cfdpipe.handbook import estimates

    found, point = _at(fitting, flow, reynolds, temperature)
    return {estimate.method: estimate for estimate in estimates(found.shape, point.reynolds)}


def advise_taps(
    fitting: _Fitting,
    flow: str | None = None,
    *,
    reynolds: float | None = None,
    temperature: float | str = 20.0,
    error: str = "2%",
    resolution: str = "1mm",
    ring: bool = False,
    simulate: bool = False,
) -> "TapAdvice":
    """Return the nearest taps that keep K within ``error``, and the least flow worth reading."""
    from cfdpipe.analysis.tap_advice import advise, parse_bound, parse_resolution

    found, point = _at(fitting, flow, reynolds, temperature)
    step = parse_resolution(resolution, point.temperature)
    return advise(found, point, parse_bound(error), step, ring, simulate)


def sensitivity(
    fitting: _Fitting,
    flow: str | None = None,
    *,
    reynolds: float | None = None,
    temperature: float | str = 20.0,
    vary: Mapping[str, _Pair] | None = None,
    taps: _Pair | None = None,
    runs: int | None = None,
    quality: str = "standard",
    model: str = "sst",
    jobs: int | None = None,
    out: _Path | None = None,
) -> "Sensitivity":
    """Study how K depends on the ranges in ``vary``. ``out`` gets the figure and the tables."""
    from cfdpipe.analysis.sensitivity.plan import make_plan
    from cfdpipe.analysis.sensitivity.study import analyse
    from cfdpipe.simulate.sweep import solve_all

    found, point = _at(fitting, flow, reynolds, temperature)
    plan = make_plan(
        found,
        point,
        [f"{name}={_joined(span, '..')}" for name, span in (vary or {}).items()],
        hold_rate=flow is not None,
        taps=_taps(taps, found),
        runs=runs,
        quality=quality,
        model=model,
    )
    study = analyse(plan, solve_all(plan.cases, jobs))
    if out is not None:
        from cfdpipe.report.sensitivity import write_study

        write_study(study, Path(out))
    return study


def reduce(
    source: _Path,
    *,
    bore: str | None = None,
    outlet_bore: str | None = None,
    temperature: float | str | None = None,
    taps: _Pair | None = None,
    roughness: str | None = None,
    bore_tolerance: str | None = None,
    resolution: str | None = None,
    flow_accuracy: str | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    summary: bool = False,
) -> "pd.DataFrame":
    """Return K for each reading of a file or a study; with ``summary``, for each specimen."""
    from cfdpipe.bench.request import reduce_request
    from cfdpipe.report import bench_tables

    reduction = reduce_request(
        source,
        bore=bore,
        outlet_bore=outlet_bore,
        temperature=temperature,
        taps=None if taps is None else _joined(taps, ";"),
        roughness=roughness,
        bore_tolerance=bore_tolerance,
        resolution=resolution,
        flow_accuracy=flow_accuracy,
        columns=columns,
        units=units,
        decimal=decimal,
        sheet=sheet,
    )
    _warn(reduction.warnings)
    return (bench_tables.specimens if summary else bench_tables.readings)(reduction)


def validate(
    study: _Path, *specimens: str, quality: str = "standard", jobs: int | None = None
) -> "pd.DataFrame":
    """Compare a study, or some of its specimens, with the simulation: a row for each."""
    import pandas as pd

    from cfdpipe.analysis.validation.outcomes import complete, look_up
    from cfdpipe.analysis.validation.study import prepare
    from cfdpipe.bench.study import load_study
    from cfdpipe.report.validation.tables import result_records
    from cfdpipe.simulate.store import published

    plan = prepare(load_study(os.fspath(study)), specimens, quality)
    _warn(plan.notes)
    found = plan.compare(complete(look_up(plan.cases, published()), plan.cases, jobs))
    _warn(f"{specimen}: {problem}" for specimen, problem in found.problems)
    return pd.DataFrame(result_records(found))


def export_epanet(
    network: _Path,
    fittings: _Path,
    *,
    out: _Path | None = None,
    reynolds: float = 2e4,
    temperature: float | str = 20.0,
    add: bool = False,
    sheet: str | None = None,
) -> "pd.DataFrame":
    """Return each listed pipe's minor-loss coefficient. ``out`` gets the network's copy."""
    import pandas as pd

    from cfdpipe.report.network_export import export_network

    celsius = parse_temperature(temperature)
    done = export_network(
        network, fittings, out, reynolds=reynolds, temperature=celsius, add=add, sheet=sheet
    )
    _warn(done.warnings)
    return pd.DataFrame(done.pipes)


def export_table(
    only: str = "", *, out: _Path | None = None, reynolds: float = 2e4
) -> "pd.DataFrame":
    """Return the design table of the entries whose names hold ``only``. ``out`` gets its files."""
    import pandas as pd

    from cfdpipe.report.design_table import export_table

    return pd.DataFrame(export_table(only, out, reynolds=reynolds))
