"""The run file: reading one, turning instrument files into its peaks, and its JSON Schema."""

from gcsulfur.runfile._measure import inline_form, measure
from gcsulfur.runfile._parse import json_schema, load_run, parse_run
from gcsulfur.runfile._settings import parse_retention_table, parse_settings

__all__ = ["inline_form", "json_schema", "load_run", "measure", "parse_retention_table", "parse_run", "parse_settings"]
