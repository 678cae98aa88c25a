"""Regression, Student's t, control charts, detection limits and a test against a point's history."""
