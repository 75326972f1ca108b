"""Questionnaires, timed tests and the sarcopenia stage that they give."""
