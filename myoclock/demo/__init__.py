"""`myoclock demo`: the whole system, with twins or a file in place of people."""
