"""The design table: K, equivalent length and 3-K constants of catalogue fittings."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined

from cfdpipe import __version__
from cfdpipe.analysis.predict import OutsideAtlas, predict
from cfdpipe.core.errors import InputError
from cfdpipe.core.flow import Flow, parse_flows
from cfdpipe.core.paths import write_atomic
from cfdpipe.fittings.fitting import Fitting
from cfdpipe.fittings.load import catalogue_names, load_fitting
from cfdpipe.handbook import estimates
from cfdpipe.report import outside_atlas
from cfdpipe.report.destination import AnyPath, files_in
from cfdpipe.report.sheets import Look, write_csv, write_xlsx

FIT_REYNOLDS = (5e3, 1e4, 2e4, 5e4, 1e5)
KD = 4.0  # Darby's value for nearly every fitting; one size cannot tell it from Ki
HANDBOOKS = ("crane", "hooper", "darby")
_FILES = [f"design-table.{suffix}" for suffix in ("csv", "xlsx", "html")]
_WIDEST = 90  # characters, of a workbook's column
_LEAST_SCALE = 0.1  # a smaller K is fitted and judged as if it were this large
_INCHES = {"1-2": 0.5, "3-4": 0.75, "1": 1.0, "dn20": 0.5, "dn25": 0.75, "dn32": 1.0}


@dataclass(frozen=True)
class Column:
    """A column's key, its heading and number format on the page, and its meaning."""

    key: str
    heading: str
    spec: str
    meaning: str

    @property
    def number_format(self) -> str:
        """Excel's way to write ``spec``."""
        if not self.spec.startswith("."):
            return ""
        return f"{0:.{self.spec[1]}f}" + "%" * self.spec.endswith("%")


COLUMNS = (
    Column("name", "Fitting", "", "The catalogue's name"),
    Column("description", "Description", "", "Material, kind and size"),
    Column(
        "bore_mm", "Bore, mm", ".1f", "What K and Re are on: the smaller pipe, or a tee's inlet"
    ),
    Column("reynolds", "Re", ".0f", "The Reynolds number of this row's K"),
    Column("k_net", "K", ".3f", "Loss of total head, with friction along the fitting, over V²/2g"),
    Column("k_low", "Low", ".3f", "The low end of the 95 % interval"),
    Column("k_high", "High", ".3f", "The high end of the 95 % interval"),
    Column("le_over_d", "Le/D", ".1f", "K over the pipe's friction factor (Colebrook)"),
    Column("equivalent_length_m", "Le, m", ".3f", "The length of pipe that loses as much"),
    Column("nominal_size_in", "Dn, in", "g", "The nominal size for the 3-K formula"),
    Column(
        "k1", "K1", ".0f", "K = K1/Re + Ki·(1 + Kd/Dn^0.3), fitted over Re 5000 to 100 000 only"
    ),
    Column("ki", "Ki", ".4f", "See K1"),
    Column("kd", "Kd", "g", "See K1; held at 4, since each size has its own fit"),
    Column("fit_error", "Fit", ".1%", "The 3-K formula's worst error, over K or 0.1 if K is less"),
    *(
        Column(
            f"k_net_{name}",
            name.title(),
            ".3f",
            f"{name.title()}'s handbook K, with friction along the fitting added where it lacks it",
        )
        for name in HANDBOOKS
    ),
    Column(
        "basis",
        "Basis",
        "",
        "atlas: interpolated between CFD runs; simulation: from runs of this very fitting",
    ),
    Column("bench_backed", "Bench", "", "Whether bench data stand behind the interval"),
    Column("note", "Note", "", "Why a row has no K"),
)


def fit_three_k(
    reynolds: Sequence[float], k: Sequence[float], inches: float
) -> tuple[float, float, float]:
    """Return Darby's K1 and Ki for a nominal size, with the worst relative error of that fit."""
    values = np.asarray(k, dtype=float)
    scale = np.maximum(abs(values), _LEAST_SCALE)
    terms = np.column_stack([1 / np.asarray(reynolds), np.full(len(k), 1 + KD / inches**0.3)])
    k1, ki = np.linalg.lstsq(terms / scale[:, None], values / scale)[0]
    return float(k1), float(ki), float(max(abs(terms @ (k1, ki) - values) / scale))


def nominal_inches(fitting: Fitting) -> float:
    """Return the nominal size of a catalogue entry's reference end."""
    sizes = [_INCHES[size] for size in fitting.name.rpartition("/")[2].split("x")]
    return sizes[0] if fitting.kind == "tee" else min(sizes)


def _predicted(fitting: Fitting, reynolds: float) -> dict[str, Any]:
    bore, inches = fitting.shape.reference_bore, nominal_inches(fitting)
    found = {}
    for number in dict.fromkeys((reynolds, *FIT_REYNOLDS)):
        try:
            found[number] = predict(fitting, flow := Flow(number, bore))
        except OutsideAtlas:
            return {"note": f"It is outside the atlas: {outside_atlas.cause(fitting.shape, flow)}."}
    k1, ki, error = fit_three_k(FIT_REYNOLDS, [found[re].k_net for re in FIT_REYNOLDS], inches)
    at = found[reynolds]
    return {
        "k_net": at.k_net,
        "k_low": at.k_low,
        "k_high": at.k_high,
        "le_over_d": at.equivalent_length_m / bore,
        "equivalent_length_m": at.equivalent_length_m,
        "nominal_size_in": inches,
        "k1": k1,
        "ki": ki,
        "kd": KD,
        "fit_error": error,
        "basis": at.basis,
        "bench_backed": at.bench_backed,
    }


def design_rows(names: Iterable[str], reynolds: float) -> list[dict[str, Any]]:
    """Return a row for each entry, in SI. One outside the atlas has the reason in place of a K."""
    keys = ["reference_bore_m" if column.key == "bore_mm" else column.key for column in COLUMNS]
    rows = []
    for fitting in map(load_fitting, names):
        row: dict[str, Any] = dict.fromkeys(keys)
        row.update(name=fitting.name, description=fitting.description, reynolds=reynolds)
        row["reference_bore_m"] = round(fitting.shape.reference_bore, 9)
        for each in estimates(fitting.shape, reynolds):
            if each.method in HANDBOOKS and each.in_range:
                row[f"k_net_{each.method}"] = each.k_net
        rows.append(row | _predicted(fitting, reynolds))
    return rows


def _cell(value: Any, spec: str) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "–" if value is None else format(value, spec)


def _page(rows: Sequence[dict[str, Any]]) -> str:
    # The page says once what is the same in every row, and has no column of empty notes.
    hidden = {"reynolds", "kd"} | (set() if any(row["note"] for row in rows) else {"note"})
    environment = Environment(
        loader=PackageLoader("cfdpipe.report"), autoescape=True, undefined=StrictUndefined
    )
    return environment.get_template("design_table.html").render(
        columns=[column for column in COLUMNS if column.key not in hidden],
        rows=rows,
        cell=_cell,
        kd=KD,
        version=__version__,
    )


def _look(column: Column, rows: Sequence[dict[str, Any]]) -> Look:
    longest = max(len(_cell(row[column.key], column.spec)) for row in rows)
    heading = len(column.key) + 3  # the filter's button covers that much
    return Look(min(max(longest, heading) + 2, _WIDEST), column.number_format)


def table_paths(out: AnyPath) -> list[Path]:
    """Return the paths of the CSV, the xlsx and the HTML in a folder."""
    return files_in(out, _FILES)


def write_design_table(out: AnyPath, rows: Sequence[dict[str, Any]]) -> list[Path]:
    """Write the table as CSV, xlsx and HTML, with the bore in mm, and return the three paths."""
    text, book, page = table_paths(out)
    rows = [{**row, "bore_mm": round(row["reference_bore_m"] * 1e3, 6)} for row in rows]
    table = [column.key for column in COLUMNS], [[row[c.key] for c in COLUMNS] for row in rows]
    legend = ("column", "meaning"), [(column.key, column.meaning) for column in COLUMNS]
    looks = {"fittings": [_look(c, rows) for c in COLUMNS], "columns": [Look(22), Look(_WIDEST)]}
    write_csv(text, *table, bom=True)
    write_xlsx(book, {"fittings": table, "columns": legend}, looks)
    write_atomic(page, _page(rows))
    return [text, book, page]


def export_table(
    only: str = "", out: AnyPath | None = None, *, reynolds: str | float = 2e4
) -> list[dict[str, Any]]:
    """Return the rows of the entries whose names hold every word of ``only``.

    With ``out``, a folder, the three files are written there too.
    """
    chosen = parse_flows((), [reynolds], 1.0)[0].reynolds
    if not FIT_REYNOLDS[0] <= chosen <= FIT_REYNOLDS[-1]:
        raise InputError(f"--reynolds must be {FIT_REYNOLDS[0]:.0f} to {FIT_REYNOLDS[-1]:.0f}.")
    names = [n for n in catalogue_names() if all(word in n for word in only.lower().split())]
    if not names:
        raise InputError(f"No name holds {only!r}. `cfdpipe catalogue` lists them all.")
    if out is not None:
        table_paths(out)  # refuses a mistaken folder before the work
    rows = design_rows(names, chosen)
    if all(row["k_net"] is None for row in rows):
        raise InputError(f"{rows[0]['name']} has no K. {rows[0]['note']}")
    if out is not None:
        write_design_table(out, rows)
    return rows
