"""A request to reduce, as the command line and the API take it: quantities are typed text."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from cfdpipe.bench.reduction import Reduction
from cfdpipe.bench.schema import FRICTION_LAWS, Layout, TapsTable
from cfdpipe.bench.sources import reduce_source
from cfdpipe.core.errors import InputError, unknown_name

_MARKS = {None: None, "point": "point", ".": "point", "comma": "comma", ",": "comma"}


def given(**keys: Any) -> dict[str, Any]:
    """Return the keys that have a value."""
    return {key: value for key, value in keys.items() if value is not None}


def _roles(what: str, example: str, pairs: Mapping[str, str] | None) -> dict[str, str]:
    if not isinstance(pairs := {} if pairs is None else pairs, Mapping):
        raise InputError(f'{what} must map roles to text, as in {{"flow": "{example}"}}.')
    return {str(role).strip().lower(): str(text).strip() for role, text in pairs.items()}


def make_layout(
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> Layout:
    """Return what settles an ambiguous file. ``columns`` and ``units`` are by role."""
    if decimal not in _MARKS:
        raise unknown_name("decimal mark", str(decimal), ("point", "comma"))
    roles = {
        "columns": _roles("columns", "Meter 2", columns),
        "units": _roles("units", "L/min", units),
    }
    return Layout.model_validate({**roles, "decimal": _MARKS[decimal], "sheet": sheet})


def _taps(text: str | None) -> TapsTable | None:
    if text is None:
        return None
    parts = str(text).split(";" if ";" in str(text) else ",")
    if len(parts) != 2 or not all(part.strip() for part in parts):
        raise InputError(f"taps: {text!r} must be two distances, as in 3.5D,10D.")
    return TapsTable(upstream=parts[0], downstream=parts[1])


def reduce_request(
    source: str | os.PathLike[str],
    *,
    bore: str | None = None,
    outlet_bore: str | None = None,
    temperature: str | float | None = None,
    taps: str | None = None,
    roughness: str | None = None,
    friction: str | None = None,
    bore_tolerance: str | None = None,
    resolution: str | None = None,
    flow_accuracy: str | None = None,
    gauge_range: str | None = None,
    uncorrected: bool = False,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    keep_flagged: bool = False,
) -> Reduction:
    """Reduce a file or a study. What is given replaces a study's values for every specimen."""
    if friction not in (None, *FRICTION_LAWS):
        raise unknown_name("friction law", str(friction), FRICTION_LAWS)
    changes = given(
        bore=bore,
        outlet_bore=outlet_bore,
        temperature=None if temperature is None else str(temperature),
        taps=_taps(taps),
        roughness=roughness,
        friction=friction,
        bore_tolerance=bore_tolerance,
        resolution=resolution,
        flow_accuracy=flow_accuracy,
        gauge_range=gauge_range,
        flow_calibration=() if uncorrected else None,
    )
    layout = make_layout(columns, units, decimal, sheet)
    return reduce_source(os.fspath(source), changes, layout, keep_flagged)


def only(reduction: Reduction, names: Sequence[str] | None) -> Reduction:
    """Narrow a reduction to some specimens. The audit has seen them all."""
    for name in names or ():
        if name not in reduction.specimens:
            raise unknown_name("specimen", name, reduction.specimens)
    chosen = {name: reduction.specimens[name] for name in names or reduction.specimens}
    return replace(reduction, specimens=chosen)
