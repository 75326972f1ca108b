"""HTTP routes, access control, notification delivery and the phone app."""
