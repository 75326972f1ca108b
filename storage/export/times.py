"""Times as every export writes them."""

from datetime import UTC, datetime


def iso_time(at: float) -> str:
    """Seconds since 1970 as ISO 8601 in UTC, which BIDS and FHIR both take."""
    return datetime.fromtimestamp(at, UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
