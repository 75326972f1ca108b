"""A motor-unit simulator of known age, its cohorts, and the studies made on them."""
