#!/usr/bin/env python
import os
import sys

from django.core.management import execute_from_command_line

from labsys import data_folder

if __name__ == "__main__":
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "labsys.settings")
    if sys.argv[1:] and not {"help", "--help", "-h", "version", "--version"} & set(sys.argv):
        data_folder.prepare(data_folder.locate())
    execute_from_command_line(sys.argv)
