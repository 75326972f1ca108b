from scoring.alerts.decline import Reading
from scoring.alerts.kinds import WEEK_S
from twin import simulate
from twin.studies.alerts import is_caught, report
from twin.studies.alerts_cohort import Design, FollowUp, follow_cohort
from twin.studies.alerts_fatigue import alerted
from twin.studies.findings import Context

DESIGN = Design(twins=2, weeks=26, onset_week=12, declines_years=(15,))


def weekly(ages, first_week=0):
    return [age and Reading(week * WEEK_S, age, 3) for week, age in enumerate(ages, first_week)]


def twin(stable=(70,) * 26, declined=(85,) * 4):
    return FollowUp(70, weekly(stable), {15: weekly(declined, 12)})


def test_a_withheld_test_uses_up_one_of_the_four():
    assert is_caught(twin(declined=(None, 85, None, 85)), 15, 12)
    assert not is_caught(twin(declined=(None, None, None, 85)), 15, 12)


def test_a_false_alert_is_not_counted_as_a_catch():
    assert not is_caught(twin(stable=(70,) * 10 + (85,) * 2), 15, 12)


def test_the_report_can_meet_and_miss_both_targets():
    good = report(DESIGN, [twin(), twin()]).rows
    bad = report(DESIGN, [twin(), twin((70,) * 20 + (85,) * 6, (70,) * 4)]).rows
    assert [(row.verdict, row.value) for row in (good[0], good[2])] == [("met", 0), ("met", 1)]
    assert bad[0].measured == "1.00 [0.03, 5.59]: 1 in 1.0 years"
    assert (bad[0].verdict, bad[2].verdict, bad[2].value) == ("missed", "missed", 0.5)


def test_a_twin_that_declines_scores_older_through_the_real_scorer():
    design = Design(twins=1, weeks=3, onset_week=3, declines_years=(15,))
    (followed,) = follow_cohort(design, Context(workers=1))
    before, after = (
        [one.years for one in tests if one] for tests in (followed.stable, followed.declined[15])
    )
    assert len(set(before)) == 3
    assert sum(after) / len(after) > sum(before) / 3 + 4


def test_a_hold_to_failure_alerts_while_it_lasts_and_a_light_one_never():
    def hold(**options):
        return alerted(simulate(70, "sustained", 4, grid="bipolar", rate_hz=1000, **options))

    assert hold() == (True, True)
    assert hold(load=0.1, duration_s=30) == (False, False)
