"""A refusal names the parameter, its value and its limit."""

import numpy as np
import pytest

import myoclock
from myoclock import methods

NOISE = np.random.default_rng(0).normal(size=(2, 1000))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: methods.snr_db(NOISE, NOISE * np.nan), "^rest holds NaN"),
        (lambda: methods.torque_lag_s(NOISE, NOISE.T, 1000), r"^force has shape \(1000, 2\)"),
        (lambda: methods.band_pass(NOISE, 1000, (500, 600)), r"^band_hz is \(500, 600\).* 450\.$"),
    ],
)
def test_a_method_names_the_argument_at_fault(call, message):
    with pytest.raises(myoclock.InputError, match=message):
        call()


def test_a_cohort_of_an_unknown_form_is_refused_by_that_name(tmp_path):
    with pytest.raises(myoclock.InputError, match=r"^form is 'xls', but must be bdf"):
        myoclock.write_cohort([myoclock.Trial(50)], tmp_path, form="xls")
