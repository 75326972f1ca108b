import pytest

from scoring.errors import InputError
from storage.enrolment import (
    enrol_probe,
    find_by_pairing_code,
    pair_probe,
    replace_credential,
    revoke_probe,
    unpair_probe,
)
from storage.log import EventLog
from storage.projections.probes import all_probes, get_probe, probes_of, recent_pairings


@pytest.fixture
def log(tmp_path):
    with EventLog(tmp_path) as log:
        yield log


def test_neither_secret_nor_pairing_code_is_stored(log, tmp_path):
    new = enrol_probe(log, "Left thigh")
    stored = b"".join(path.read_bytes() for path in tmp_path.iterdir())
    assert b"Left thigh" in stored
    for text in (new.secret, new.pairing_code, new.pairing_code.replace("-", "")):
        assert text.encode() not in stored


def test_a_pairing_code_forgives_case_spaces_and_look_alikes(log, monkeypatch):
    letters = iter("10AB01CD")
    monkeypatch.setattr("secrets.choice", lambda alphabet: next(letters))
    new = enrol_probe(log)
    assert new.pairing_code == "10AB-01CD"
    assert find_by_pairing_code(log.db, " lo ab OI cd").id == new.probe_id
    assert find_by_pairing_code(log.db, "10AB-01CE") is None


def test_a_new_credential_lifts_a_revocation_and_keeps_the_pairing(log):
    old = enrol_probe(log)
    pair_probe(log, old.probe_id, "a")
    revoke_probe(log, old.probe_id)
    assert find_by_pairing_code(log.db, old.pairing_code) is None
    new = replace_credential(log, old.probe_id)
    assert find_by_pairing_code(log.db, old.pairing_code) is None
    assert find_by_pairing_code(log.db, new.pairing_code).patient_id == "a"


@pytest.mark.parametrize("probe_id", ["taken", "gateway", "upload", "", "A", "a/b", "+", "a\n"])
def test_a_taken_reserved_or_unsafe_id_is_refused(log, probe_id):
    enrol_probe(log, probe_id="taken")
    with pytest.raises(InputError):
        enrol_probe(log, probe_id=probe_id)


def test_a_probe_has_one_patient_at_a_time(log):
    probe_id = enrol_probe(log).probe_id
    pair_probe(log, probe_id, "a")
    first = get_probe(log.db, probe_id).pairing
    pair_probe(log, probe_id, "a")
    with pytest.raises(InputError, match="someone else"):
        pair_probe(log, probe_id, "b")
    unpair_probe(log, probe_id)
    pair_probe(log, probe_id, "b")
    (probe,) = probes_of(log.db, "b")
    assert probes_of(log.db, "a") == []
    assert recent_pairings(log.db, probe_id, 9) == {first: "a", probe.pairing: "b"}


@pytest.mark.parametrize(("erased", "left"), [("a", "b"), ("b", None)])
def test_erasure_leaves_what_a_rebuild_gives(log, erased, left):
    probe_id = enrol_probe(log).probe_id
    for patient_id in "ab":
        unpair_probe(log, probe_id)
        pair_probe(log, probe_id, patient_id)
    log.erase(erased)
    live = all_probes(log.db), recent_pairings(log.db, probe_id, 9)
    log.rebuild()
    assert (all_probes(log.db), recent_pairings(log.db, probe_id, 9)) == live
    assert live[0][0].patient_id == left
    assert erased not in live[1].values()
