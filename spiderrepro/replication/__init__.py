"""Runs the analyses, judges the claims and renders the report."""
