import json
import pickle

import pytest

from scoring.errors import InputError
from scoring.mfa import load_model
from scoring.mfa.fitting import fit_model
from tests.support.muscle_age import PROBE, made_up_examples


@pytest.fixture(scope="module")
def model():
    return fit_model(made_up_examples(30), PROBE, "test", "made up")


def test_a_model_and_its_name_survive_the_file(model, tmp_path):
    path = tmp_path / "model.json"
    path.write_text(json.dumps(json.loads(model.to_json()), indent=2, sort_keys=True))
    assert load_model(path) == model
    assert load_model(str(path)).name == model.name


def test_the_name_changes_with_any_weight(model):
    content = json.loads(model.to_json())
    content["estimators"][0]["regression"]["weights"][3] += 1e-4
    changed = type(model).model_validate(content)
    assert changed.name.startswith("test-bipolar-")
    assert changed.name != model.name


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda content: content.update(format=2), "format"),
        (lambda content: content.update(label="<b>"), "label"),
        (lambda content: content.update(estimators=[]), "estimators"),
        (
            lambda content: content["estimators"][0]["regression"]["weights"].pop(),
            "differ in length",
        ),
        (lambda content: content["estimators"][0].update(half_width_years=float("nan")), "finite"),
    ],
)
def test_a_damaged_model_is_refused_with_the_cause(model, tmp_path, damage, cause):
    content = json.loads(model.to_json())
    damage(content)
    (tmp_path / "model.json").write_text(json.dumps(content))
    with pytest.raises(InputError, match=cause):
        load_model(tmp_path / "model.json")


@pytest.mark.parametrize("content", [b"", b"[]", b"{", pickle.dumps({"label": "x"})])
def test_a_file_that_is_no_model_is_refused(tmp_path, content):
    (tmp_path / "model.json").write_bytes(content)
    with pytest.raises(InputError, match="not a muscle-age model"):
        load_model(tmp_path / "model.json")


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"absent\.json: No such file"):
        load_model(tmp_path / "absent.json")
