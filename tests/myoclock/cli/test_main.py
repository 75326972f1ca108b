import pytest


@pytest.mark.parametrize(
    ("command", "switch"),
    [("", "--version"), ("probe", "--wait"), ("validate", "--full"), ("admin erase", "--yes")],
)
def test_help_shows_no_value_after_a_switch(cli, command, switch):
    shown = cli(*command.split(), "--help")
    assert (shown.code, switch in shown.out) == (0, True)
    assert "bool" not in shown.out
