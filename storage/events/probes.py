"""The events of a probe: its credential, whom it is paired with, and how it is doing."""

from storage.events.base import Event


class ProbeEnrolled(Event):
    """A probe may now connect. Its secret and its pairing code are kept only as hashes."""

    probe_id: str
    label: str = ""
    secret_hash: str
    pairing_code_hash: str

    def key(self) -> str:
        return self.probe_id


class ProbeCredentialReplaced(Event):
    """The probe has a new secret and pairing code. This also lifts a revocation."""

    probe_id: str
    secret_hash: str
    pairing_code_hash: str


class ProbeRevoked(Event):
    probe_id: str


class ProbePaired(Event):
    """The probe's recordings are this patient's from now on.

    `pairing` is a random number that the probe learns and stamps on its frames. It tells whose a
    frame is, however late the frame comes.
    """

    patient_id: str
    probe_id: str
    pairing: int


class ProbeUnpaired(Event):
    patient_id: str
    probe_id: str


class ProbeStatusChanged(Event):
    probe_id: str
    online: bool
    battery_pct: int | None = None
