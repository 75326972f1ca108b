"""Twins and made-up examples for the tests of muscle age."""

from functools import cache

import numpy as np

import twin
from scoring.examination import examine
from scoring.mfa import estimate_mfa
from scoring.mfa.examples import Example, Observation
from scoring.mfa.set_up import SetUp

PROBE = SetUp(muscle="rectus-femoris", montage="bipolar")
MONTAGES = ("8x4", "bipolar")


@cache
def rising(montage="bipolar", age=55, seed=3, **options):
    """A twin's sit-to-stand recording. It is shared, so change only copies."""
    return twin.simulate(age, "sit-to-stand", seed, grid=montage, **options).recording


def mfa_of(recording, protocol="sit-to-stand", **options):
    return estimate_mfa(examine(recording, protocol), **options)


def made_up_examples(people, seed=0, *, visits=1, signal=1.0, rates_hz=(1000,)):
    """Six features that each tell age with an SD of 25 years, and vary by 5 between visits."""
    rng = np.random.default_rng(seed)
    examples = []
    for person, age in enumerate(rng.uniform(20, 90, people)):
        traits = signal * age + rng.normal(0, np.sqrt(25**2 - 5**2), 6)
        for visit in range(visits):
            features = dict(zip("abcdef", traits + rng.normal(0, 5, 6), strict=True))
            observation = Observation(dict.fromkeys(rates_hz, features), rises=3)
            examples.append(Example(f"p{person}", str(visit), float(age), observation))
    return examples
