"""Simulate and score the demo's history anew: `python -m myoclock.demo_clinic.regenerate`.

The history is an illustration, not evidence: each character gets the first twin whose results
tell its story. `myoclock validate` measures how often that happens.
"""

from dataclasses import replace
from itertools import count

from myoclock.demo_clinic.cast import CAST, DECLINE_FROM_WEEK, ILL_FROM_WEEK, Character
from myoclock.demo_clinic.history import HISTORY_PATH, History, write_histories
from scoring.alerts.conditions import high_fatigue, poor_contact
from scoring.alerts.decline import Reading, assess, episodes_of, reading_of
from scoring.alerts.kinds import WEEK_S
from scoring.analysis import analyze
from scoring.result import Result
from twin.simulation import run

FIRST_SEED = 6_000_000  # far from the twins that models are trained and tested on
SEEDS_TRIED = 12
EXERCISE_REPETITIONS = 20


def _readings(results: list[Result]) -> list[Reading]:
    weekly = enumerate(result.scores.mfa for result in results)
    return [reading_of(week * WEEK_S, mfa) for week, mfa in weekly if mfa]


def _weekly_results(character: Character, seed: int) -> list[Result]:
    """A declining patient's history ends with the test that confirms it, so the alert is fresh."""
    results: list[Result] = []
    for week in range(character.weeks):
        recording = run(character.trial(seed, week, visit=week)).recording
        results.append(analyze(recording, "sit-to-stand", age_years=character.age_years(week)))
        if character.course == "declining" and episodes_of(_readings(results)):
            break
    return results


def _exercise(character: Character, seed: int, week: int) -> Result:
    trial = replace(character.trial(seed, week, week, "cyclic"), repetitions=EXERCISE_REPETITIONS)
    return analyze(run(trial).recording, "cyclic")


def _is_uneventful(result: Result) -> bool:
    fatigue = result.scores.fatigue
    tired = fatigue and high_fatigue(fatigue.score)
    return not tired and not poor_contact([channel.quality for channel in result.channels])


def _tells_its_story(character: Character, results: list[Result]) -> bool:
    readings = _readings(results)
    if not results[-1].scores.mfa or not all(map(_is_uneventful, results)):
        return False
    weeks = [episode.raised_at / WEEK_S for episode in episodes_of(readings)]
    if character.course == "declining":
        return len(weeks) == 1 and weeks[0] > DECLINE_FROM_WEEK + 2
    if assess(readings).status != "steady":
        return False
    return (
        not weeks if character.course == "stable" else len(weeks) == 1 and weeks[0] > ILL_FROM_WEEK
    )


def _history(character: Character, first_seed: int) -> History:
    for seed in range(first_seed, first_seed + SEEDS_TRIED):
        results = _weekly_results(character, seed)
        exercise = _exercise(character, seed, len(results) - 2)
        fits = _tells_its_story(character, results) and _is_uneventful(exercise)
        print(f"{character.name}, twin {seed}: {'' if fits else 'not '}{character.course}")
        if fits:
            return History(seed=seed, results=results, exercise=exercise)
    raise SystemExit(f"None of {SEEDS_TRIED} twins was {character.course}. Nothing was written.")


def main() -> None:
    seeds = count(FIRST_SEED, SEEDS_TRIED)
    write_histories({character.name: _history(character, next(seeds)) for character in CAST})
    print(f"Wrote {HISTORY_PATH}")


if __name__ == "__main__":
    main()
