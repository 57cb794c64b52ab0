"""What an analysis calls: its exhibit, style and diagrams, and the claims and verdicts."""
