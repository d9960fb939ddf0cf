"""The dictionaries of a case: schemes, linear solvers and relaxation."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cfdpipe.foam.files import write_dictionary
from cfdpipe.foam.models import MODELS


@dataclass(frozen=True)
class Controls:
    """How the iteration proceeds. These change the path to the solution, not the solution."""

    momentum: float = 0.9
    turbulence: float = 0.95
    pressure: float = 1.0
    set_pressure: bool = False  # the pressure is given, and is not solved for
    most_iterations: int = 1200


WRITE_EVERY = 10

BRISK = Controls()
TEE = Controls(pressure=0.6)  # a tee's dead leg rings under anything brisker
# A wedge has many more cells across the shear layers, and relaxation slows their diffusion.
WEDGE = Controls(momentum=0.965, turbulence=0.97)
BOLD = Controls(momentum=0.99, turbulence=0.99, pressure=0.7)
# Long steps of the momentum damp the vortices that a jet sheds under shorter ones.
STILL = Controls(momentum=0.99, turbulence=0.99, pressure=0.3)
DAMPED = Controls(turbulence=0.9, pressure=0.45)
GENTLE = Controls(momentum=0.75, turbulence=0.8, pressure=0.45)

_SCHEMES: dict[str, Any] = {
    "ddtSchemes": {"default": "steadyState"},
    "gradSchemes": {"default": "Gauss linear"},
    "divSchemes": {
        "default": "none",
        "div(phi,U)": "bounded Gauss linearUpwind grad(U)",
        "div(phi,k)": "bounded Gauss limitedLinear 1",
        "div(phi,omega)": "bounded Gauss limitedLinear 1",
        "div((nuEff*dev2(T(grad(U)))))": "Gauss linear",
    },
    "laplacianSchemes": {"default": "Gauss linear corrected"},
    "interpolationSchemes": {"default": "linear"},
    "snGradSchemes": {"default": "corrected"},
    "wallDist": {"method": "meshWave"},
}
_PRESSURE = {"solver": "GAMG", "smoother": "DICGaussSeidel", "tolerance": 1e-10, "relTol": 0.03}
_TRANSPORT = {"solver": "PBiCGStab", "preconditioner": "DILU", "tolerance": 1e-12, "relTol": 0.1}
_SOLVERS = {"p": _PRESSURE, '"(U|k|omega)"': _TRANSPORT}
_SET_PRESSURE = {
    "p": {"solver": "PCG", "preconditioner": "none", "tolerance": 1e30, "relTol": 0},
    '"(U|k|omega)"': {**_TRANSPORT, "relTol": 1e-3},
}


def write_settings(case: Path, reynolds: float, model: str, controls: Controls) -> None:
    """Write ``system/`` and the physical properties. ``model`` may be ``laminar``."""
    turbulence: dict[str, Any] = {"simulationType": "laminar"}
    if model != "laminar":
        turbulence = {
            "simulationType": "RAS",
            "RAS": {"RASModel": MODELS[model], "turbulence": "on"},
        }
    files = {
        "constant/transportProperties": {"transportModel": "Newtonian", "nu": repr(1 / reynolds)},
        "constant/turbulenceProperties": turbulence,
        "system/fvSchemes": _SCHEMES,
        "system/fvSolution": {
            "solvers": _SET_PRESSURE if controls.set_pressure else _SOLVERS,
            "cache": {"grad(U)": ""},
            "SIMPLE": {"consistent": "no" if controls.set_pressure else "yes"},
            "relaxationFactors": {
                "fields": {"p": controls.pressure},
                "equations": {"U": controls.momentum, '"(k|omega)"': controls.turbulence},
            },
        },
        "system/controlDict": {
            "application": "simpleFoam",
            "startFrom": "latestTime",
            "stopAt": "endTime",
            "endTime": controls.most_iterations,
            "deltaT": 1,
            "writeControl": "timeStep",
            "writeInterval": WRITE_EVERY,
            "writeFormat": "binary",
            "writePrecision": 10,
            "runTimeModifiable": "false",
        },
    }
    for name, entries in files.items():
        write_dictionary(case / name, entries)
