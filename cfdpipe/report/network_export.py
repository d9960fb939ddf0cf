"""The EPANET export from end to end: a network and a list of fittings in, a copy out."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cfdpipe.core.flow import parse_flows
from cfdpipe.core.paths import write_atomic
from cfdpipe.report.destination import AnyPath, network_copy
from cfdpipe.report.epanet import Network
from cfdpipe.report.fitting_list import read_fitting_list
from cfdpipe.report.minor_losses import sum_fittings


@dataclass(frozen=True)
class NetworkExport:
    """A record for each listed pipe, as ``--json`` prints it, and the copy if one was written."""

    pipes: list[dict[str, Any]]
    warnings: list[str]
    notes: list[str]
    path: Path | None


def export_network(
    network: AnyPath,
    fittings: AnyPath,
    out: AnyPath | None = None,
    *,
    reynolds: str | float = 2e4,
    temperature: float = 20.0,
    add: bool = False,
    sheet: str | None = None,
) -> NetworkExport:
    """Sum each pipe's fittings, and write the copy if ``out``, a folder or an .inp, is given."""
    usual = parse_flows((), [reynolds], 1.0, temperature)[0].reynolds
    parsed, listed = Network(Path(network)), Path(fittings)
    items, warnings = read_fitting_list(listed, sheet)
    copy = None if out is None else network_copy(out, parsed.path, (parsed.path, listed))
    totals, more = sum_fittings(parsed, items, listed.parent, usual, temperature, add)
    if copy:
        write_atomic(copy, parsed.with_minor_losses({total.pipe: total.k for total in totals}))
    notes = []
    if any(item.k is None and item.flow is None for item in items):
        notes.append(f"Rows with no flow were predicted at Re {usual:.0f}.")
    return NetworkExport([total.record() for total in totals], [*warnings, *more], notes, copy)
