"""Ordinary charts, drawn on the server as SVG: build a `Chart`, and show it with `{% chart the_chart %}`."""

from apps.core.charts._parts import Chart, Limit, Marker, Point, Series

__all__ = ["Chart", "Limit", "Marker", "Point", "Series"]
