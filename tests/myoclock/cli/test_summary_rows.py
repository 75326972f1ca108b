from myoclock.cli.summary_rows import whole


def test_half_a_year_is_rounded_up_as_the_app_does():
    assert [whole(years) for years in (81.5, 82.4, 82.5)] == [82, 82, 83]
