"""A demo patient's probe, which records their twin."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

import twin
from gateway.probe import StartCommand
from myoclock.demo_clinic import DemoPatient
from scoring.protocols import Protocol
from scoring.recording import Recording

CONTACT_CHECK_S = 600.0


class TwinSource:
    """Each recording is another visit, so that a test continues the patient's history."""

    def __init__(self, patient: DemoPatient, visits_made: int) -> None:
        self._patient = patient
        self._visits = count(visits_made)

    def test(self, protocol: Protocol = "sit-to-stand") -> Iterator[Recording]:
        return _pieces(self._patient.next_trial(next(self._visits), protocol))

    def answer(self, command: StartCommand) -> Iterator[Recording]:
        """What the probe records when the app asks. Its electrodes stay the same throughout."""
        trial = self._patient.next_trial(next(self._visits), command.protocol)
        trial = replace(trial, muscle=command.muscle or trial.muscle, grid="8x4", rate_hz=1000)
        if command.purpose == "contact-check":
            trial = replace(trial, script="rest", duration_s=CONTACT_CHECK_S)
        elif command.purpose == "calibration":
            trial = replace(trial, script="calibration")
        return _pieces(trial)


def _pieces(trial: twin.Trial) -> Iterator[Recording]:
    for chunk in twin.Stream(trial):
        yield chunk.recording
