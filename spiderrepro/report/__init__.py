"""From results and verdicts to one HTML page."""
