"""The fitting, flows and taps that most commands start from."""

from cfdpipe.cli.output import warn
from cfdpipe.core.flow import Flow, parse_flows
from cfdpipe.core.taps import Taps, parse_taps
from cfdpipe.fittings.cautions import cautions
from cfdpipe.fittings.fitting import Fitting, parse_assignments
from cfdpipe.fittings.load import load_fitting


def read_request(
    name: str,
    assignments: list[str] | None,
    rates: list[str] | None,
    reynolds: list[str] | None,
    temperature: float,
    taps: str | None = None,
) -> tuple[Fitting, list[Flow], Taps | None]:
    """Parse what was typed, and warn of what is probably a slip."""
    fitting = load_fitting(name, parse_assignments(assignments))
    shape = fitting.shape
    flows = parse_flows(rates or (), reynolds or (), shape.reference_bore, temperature)
    pair = None if taps is None else parse_taps(taps, shape.bore, shape.exit_bore)
    warn(cautions(fitting, by_rate=bool(rates)))
    return fitting, flows, pair
