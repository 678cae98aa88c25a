"""Instrument files, recognised by their content and read into the types of `gcsulfur.signals`."""

from gcsulfur.archives import pack_files
from gcsulfur.formats.channels import hydrocarbon_channel, sulfur_channel
from gcsulfur.formats.options import Question, ReadOptions, UnclearTable
from gcsulfur.formats.reading import FORMAT_NAMES, read_bytes, read_path

__all__ = [
    "FORMAT_NAMES",
    "Question",
    "ReadOptions",
    "UnclearTable",
    "hydrocarbon_channel",
    "pack_files",
    "read_bytes",
    "read_path",
    "sulfur_channel",
]
