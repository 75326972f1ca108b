"""When something deserves an alert, when it is over, and who is told next."""
