"""Muscle age and fatigue from surface EMG.

>>> import myoclock
>>> twin = myoclock.simulate(70, "sit-to-stand", seed=1)
>>> len(myoclock.analyze(twin.recording, "sit-to-stand").contractions)
3

Each name is imported when it is first used, so that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from gateway.endpoint import Endpoint as Endpoint
    from gateway.files import ReadOptions as ReadOptions
    from gateway.files import read_recording as read_recording
    from gateway.probe import Live as Live
    from gateway.probe import Probe as Probe
    from myoclock import methods as methods
    from myoclock.report import write_report as write_report
    from myoclock.simulation import write_cohort as write_cohort
    from myoclock.training import Training as Training
    from myoclock.training import train as train
    from scoring.analysis import analyze as analyze
    from scoring.calibration import Calibration as Calibration
    from scoring.calibration import calibrate as calibrate
    from scoring.errors import InputError as InputError
    from scoring.grid import Grid as Grid
    from scoring.mfa import MfaModel as MfaModel
    from scoring.mfa import load_model as load_model
    from scoring.recording import Recording as Recording
    from scoring.result import Result as Result
    from storage.export.signals import write_recording as write_recording
    from twin import Fault as Fault
    from twin import Overrides as Overrides
    from twin import Scenario as Scenario
    from twin import Simulation as Simulation
    from twin import Trial as Trial
    from twin import Truth as Truth
    from twin import cohort_trials as cohort_trials
    from twin import map_cohort as map_cohort
    from twin import simulate as simulate
    from twin import stream as stream
    from twin.files import write_simulation as write_simulation

_MODULES = {
    "gateway.endpoint": ("Endpoint",),
    "gateway.files": ("ReadOptions", "read_recording"),
    "gateway.probe": ("Live", "Probe"),
    "myoclock.report": ("write_report",),
    "myoclock.simulation": ("write_cohort",),
    "myoclock.training": ("Training", "train"),
    "scoring.analysis": ("analyze",),
    "scoring.calibration": ("Calibration", "calibrate"),
    "scoring.errors": ("InputError",),
    "scoring.grid": ("Grid",),
    "scoring.mfa": ("MfaModel", "load_model"),
    "scoring.recording": ("Recording",),
    "scoring.result": ("Result",),
    "storage.export.signals": ("write_recording",),
    "twin": (
        "Fault",
        "Overrides",
        "Scenario",
        "Simulation",
        "Trial",
        "Truth",
        "cohort_trials",
        "map_cohort",
        "simulate",
        "stream",
    ),
    "twin.files": ("write_simulation",),
}
_HOMES = {name: module for module, names in _MODULES.items() for name in names}
if not TYPE_CHECKING:
    __all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name == "methods":
        return import_module("myoclock.methods")
    if name not in _HOMES:
        raise AttributeError(f"module 'myoclock' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return sorted([*_HOMES, "methods"])
