"""Reducing a study: its files to audited coefficients, specimen by specimen."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from cfdpipe.bench import fits
from cfdpipe.bench.audit import Finding, audit
from cfdpipe.bench.coefficients import in_heads, scale_step, with_coefficients
from cfdpipe.bench.reader import Readings, list_rows, read_readings
from cfdpipe.bench.schema import ReadingsTable
from cfdpipe.bench.study import Specimen, Study
from cfdpipe.core.errors import InputError, unknown_name

_NO_RESULT = ("missing", "no_flow", "excluded")


@dataclass(frozen=True)
class Reduced:
    """One specimen's readings with the audit's findings.

    ``readings`` has every row of the files, in SI, with K and Re on the reference bore:

    - ``file``, ``row``, ``set``, ``run``, ``trial``: where the reading is from;
    - ``flow`` (calibrated), ``flow_indicated``, ``temperature``, ``velocity``, ``reynolds``;
    - ``head_loss`` and ``k_taps``: the static drop, negative where the pressure rises;
    - ``k_uncorrected`` (at the indicated flow), ``k_published`` (the file's own), ``k_total``
      (of total head, friction included) and ``k_net`` (NaN unless the taps are stated);
    - ``le_over_d`` and ``equivalent_length`` (of ``k_net``), and each with ``_total`` (of
      ``k_total``); ``pipe_friction`` (by the rig's law) and ``friction_factor`` (measured, on a
      straight pipe);
    - standard uncertainties of K: ``u_random`` (resolution) and ``u_systematic``, which is made
      of ``u_bore``, ``u_flow``, ``u_gauge`` and ``u_reproducibility``;
    - ``flags`` (a tuple of names; index it, as ``.flags`` is pandas's own);
    - ``used``: whether the row enters means and fits.
    """

    specimen: Specimen
    readings: pd.DataFrame
    findings: tuple[Finding, ...]

    @property
    def used(self) -> pd.DataFrame:
        return self.readings[self.readings.used]

    @property
    def suspect(self) -> bool:
        """Whether the audit distrusts the specimen as a whole, or no reading is left."""
        return any(finding.suspect for finding in self.findings) or not self.readings.used.any()

    @property
    def flags(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(finding.flag for finding in self.findings))

    def mean(self, column: str = "k_taps", rows: pd.DataFrame | None = None) -> fits.Mean:
        """Return the mean of one of the K columns over the used rows, or over ``rows``."""
        rows = (self.used if rows is None else rows).dropna(subset=column)
        return fits.mean_of(rows[column], rows.flow, rows.u_random, rows.u_systematic)


@dataclass(frozen=True)
class Reduction:
    """Every specimen of a study by name, and what the reader had to say."""

    study: Study
    specimens: dict[str, Reduced]
    notes: tuple[str, ...]

    @property
    def warnings(self) -> list[str]:
        """The notes, and each finding that makes a specimen suspect."""
        findings = (f for reduced in self.specimens.values() for f in reduced.findings)
        suspect = (f"{f.specimen}: {f.message}" for f in findings if f.suspect)
        return list(dict.fromkeys((*self.notes, *suspect)))


def _by_specimen(
    study: Study, entry: ReadingsTable, readings: Readings
) -> Iterator[tuple[Specimen, pd.DataFrame]]:
    known = {specimen.name: specimen for specimen in study.specimens}
    only = entry.specimen or (study.specimens[0].name if len(known) == 1 else "")
    names = readings.table.specimen.replace("", only)
    step = scale_step(readings)
    for name, rows in readings.table.groupby(names, sort=False):
        where = f"{entry.file}, {list_rows(rows.row.tolist(), 3)}"
        if not name:
            raise InputError(
                f"{where}: no specimen is named. Add a column headed specimen, or "
                'specimen = "NAME" under [[readings]].'
            )
        if name not in known:
            error = unknown_name("specimen", name, known, "Each needs a [[specimen]] in the study.")
            raise InputError(f"{where}: {error}")
        yield known[name], in_heads(readings, rows, known[name], step).assign(file=entry.file)


def _flagged(table: pd.DataFrame, findings: list[Finding], keep_flagged: bool) -> pd.DataFrame:
    names = list(dict.fromkeys(finding.flag for finding in findings))
    code, used = np.zeros(len(table), dtype=np.int64), np.ones(len(table), dtype=bool)
    for finding in findings:
        hit = table.index.isin(finding.rows)
        code[hit] |= 1 << names.index(finding.flag)
        if finding.drops and (not keep_flagged or finding.flag in _NO_RESULT):
            used &= ~hit
    spelt = {c: tuple(n for i, n in enumerate(names) if c >> i & 1) for c in set(code.tolist())}
    return table.assign(flags=[spelt[c] for c in code.tolist()], used=used)


def reduce_readings(study: Study, files: list[Readings], keep_flagged: bool = False) -> Reduction:
    """Reduce files that are already read, one for each of ``study.readings``."""
    parts, notes = defaultdict(list), []
    for entry, readings in zip(study.readings, files, strict=True):
        notes += [f"{entry.file}: {note}" for note in readings.notes]
        for specimen, rows in _by_specimen(study, entry, readings):
            parts[specimen.name].append(rows)
    tables, count = [], 0
    for specimen in study.specimens:
        if specimen.name not in parts:
            notes.append(f"Specimen {specimen.name!r} has no readings.")
            continue
        rows = pd.concat(parts[specimen.name]).assign(specimen=specimen.name)
        rows.index = pd.RangeIndex(count, count := count + len(rows))
        tables.append((specimen, with_coefficients(rows, specimen)))
    if not any(table.k_taps.notna().any() for _, table in tables):
        raise InputError(
            f"No row of {', '.join(entry.file for entry in study.readings)} has both a loss and "
            "a flow above zero. If its cells are formulas, open it in a spreadsheet and save it."
        )
    findings = audit(tables)
    reduced = {}
    for specimen, table in tables:
        own = [finding for finding in findings if finding.specimen == specimen.name]
        reduced[specimen.name] = Reduced(specimen, _flagged(table, own, keep_flagged), tuple(own))
    return Reduction(study, reduced, tuple(notes))


def reduce_study(study: Study, keep_flagged: bool = False) -> Reduction:
    """Read, reduce and audit a study.

    With ``keep_flagged``, rows that the audit would drop still enter the means and fits.
    """
    if study.kind != "bench":
        raise InputError(
            f"{study.name} has no readings: it is a set of equations for K. "
            "Try `cfdpipe handbook FITTING --flow 15L/min`."
        )
    try:
        files = [read_readings(study.folder / entry.file, entry) for entry in study.readings]
    except InputError as error:
        if " --" not in str(error):
            raise
        hint = "A study keeps this under [[readings]], as decimal, sheet, columns or units."
        raise InputError(f"{error} {hint}") from error
    return reduce_readings(study, files, keep_flagged)
