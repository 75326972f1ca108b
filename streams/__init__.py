"""Faust agents and their two feeds: the SQLite log and Kafka."""
