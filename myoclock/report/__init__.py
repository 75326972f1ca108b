"""One recording's result as a self-contained HTML page."""

from myoclock.report.page import write_report

__all__ = ["write_report"]
