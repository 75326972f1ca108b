"""`myoclock export`, on a real store."""

import csv
import json

import numpy as np
import pytest
from fhir.resources.R4B.bundle import Bundle

from gateway.files import read_recording
from myoclock.exporting import snapshot
from scoring.clinical.form import Measure
from storage.export.fhir import patient_bundle
from storage.export.fhir_codes import CODES
from tests.support import clinic_store
from tests.support.bids import validator_errors


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    return clinic_store.fill(tmp_path_factory.mktemp("data"))


@pytest.fixture
def export(cli, store):
    return lambda *args: cli("export", *args, "--data", store.data)


def rows_of(text):
    return list(csv.DictReader(text.splitlines()))


def test_scores_are_a_row_for_each_test_with_the_reason_for_each_blank(export, store):
    first, second = rows_of(export("scores", "--patient", store.patient).out)
    assert [first["recording_id"], second["recording_id"]] == store.recordings
    assert (first["started_at"], first["age_years"]) == ("2026-03-01T09:00:00Z", "95.2")
    assert (first["mfa_years"], first["fatigue_score"], first["mdf_change_pct"]) == (
        "71.5",
        "0.0",
        "-2.5",
    )
    assert (second["mfa_years"], second["withheld"]) == ("", "mfa: Too few rises.")
    assert first["warnings"] == "'@home"
    assert len(rows_of(export("scores").out)) == 3


def test_features_are_a_row_for_each_channel_and_window(export, store, tmp_path):
    export("features", "--recording", store.recordings[0], "--out", tmp_path / "f.csv")
    rows = rows_of((tmp_path / "f.csv").read_text())
    assert [(row["channel"], row["quality"], row["arv"]) for row in rows] == [
        ("'=1+1", "good", "1.0"),
        ("b", "good", "1.1"),
        ("c", "good", "1.2"),
        ("d", "flat", ""),
    ]


def observations(bundle, name):
    resources = (entry["resource"] for entry in bundle["entry"][1:])
    return [one for one in resources if one["code"]["coding"][0]["code"] == name]


def test_the_fhir_bundle_is_valid_and_holds_scores_and_screening(export, store):
    text = export("fhir", "--patient", store.patient).out
    Bundle.model_validate_json(text)
    bundle = json.loads(text)
    given, withheld = observations(bundle, "mfa")
    assert (given["valueQuantity"]["value"], given["note"][0]["text"]) == (71.5, "Simulated.")
    assert [part["valueQuantity"]["value"] for part in given["component"]] == [62, 81]
    assert withheld["dataAbsentReason"]["text"] == "Too few rises."
    assert observations(bundle, "sarc_f")[0]["valueQuantity"]["value"] == 5
    assert observations(bundle, "tug_s")[0]["code"]["coding"][1]["code"] == "89423-8"
    assert "valueQuantity" not in observations(bundle, "five_rise_s")[0]
    stages = [one["valueCodeableConcept"] for one in observations(bundle, "sarcopenia_stage")]
    assert [stage["coding"][0]["code"] for stage in stages] == ["suspected", "probable"]
    assert store.other not in text
    assert "[]" not in text


def test_references_resolve_and_ids_are_the_same_in_every_export(export, store):
    first, second = (json.loads(export("fhir", "--patient", store.patient).out) for _ in range(2))
    assert first["entry"] == second["entry"]
    urls = [entry["fullUrl"] for entry in first["entry"]]
    assert len(set(urls)) == len(urls)
    for panel in observations(first, "emg"):
        assert {one["reference"] for one in (panel["subject"], *panel["hasMember"])} <= set(urls)
        assert panel["meta"]["security"][0]["code"] == "HTEST"


def test_either_part_of_the_bundle_can_be_left_out(store):
    with snapshot(store.data) as db:
        results = patient_bundle(db, store.patient, 0, screening=False)
        screening = patient_bundle(db, store.patient, 0, results=False)
    assert [len(observations(results, name)) for name in ("emg", "sarc_f")] == [2, 0]
    assert [len(observations(screening, name)) for name in ("emg", "sarc_f")] == [0, 1]


def test_every_screening_measure_has_a_code():
    assert set(Measure.__args__) <= set(CODES)


def test_a_patient_becomes_valid_bids_without_name_or_birth_date(export, store, tmp_path):
    assert "2 recordings" in export("bids", "--patient", store.patient, "--out", tmp_path / "a").out
    assert validator_errors(tmp_path / "a", tmp_path / "cache") == []
    everything = b"".join(path.read_bytes() for path in (tmp_path / "a").rglob("*.*"))
    assert b"Simulated" not in everything
    assert b"1931" not in everything.replace(store.patient.encode(), b"")  # the id is random
    assert "\t89\tfemale" in (tmp_path / "a/participants.tsv").read_text()


def test_one_recording_reads_back_from_bids(export, store, tmp_path):
    export("bids", "--recording", store.recordings[1], "--out", tmp_path)
    np.testing.assert_allclose(read_recording(tmp_path).read(), clinic_store.EMG, atol=2e-5)


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        (["fhir", "--patient", "x"], "No patient has the id 'x'"),
        (["scores", "--patient", ""], "No patient has the id ''"),
        (["features", "--recording", "x"], "No recording has the id 'x'"),
        (["bids"], "either --patient or --recording"),
    ],
)
def test_a_mistake_exits_2_and_writes_nothing(export, tmp_path, args, cause):
    done = export(*args, "--out", tmp_path / "out")
    assert (done.code, list(tmp_path.iterdir())) == (2, [])
    assert cause in done.err


def test_a_patient_of_unknown_age_is_exported_without_one(export, store, tmp_path):
    assert rows_of(export("scores", "--patient", store.other).out)[0]["age_years"] == ""
    assert "birthDate" not in export("fhir", "--patient", store.other).out
    export("bids", "--patient", store.other, "--out", tmp_path)
    assert "\tn/a\tn/a\t" in (tmp_path / "participants.tsv").read_text()
