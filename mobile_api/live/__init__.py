"""The live stream of each patient, as server-sent events."""
