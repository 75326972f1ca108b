"""Read models folded from the log, each with the queries that read it."""
