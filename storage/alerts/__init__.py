"""Alerts on the log: opening and ending an episode, answering it, and what each person sees."""
