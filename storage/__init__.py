"""Events, the log, projections, migrations, backup and export."""
