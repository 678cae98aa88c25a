"""The description of a run: frozen records whose fields are the run file's keys.

Make one with `gcsulfur.runfile.parse_run`, which also reads its files and checks that its parts agree.
"""

from gcsulfur.run._document import AddedCompound, History, LinearityStudy, Run, Sample, Vial
from gcsulfur.run._injections import Ambient, Injection, InjectionPeak, Role, injection_label
from gcsulfur.run._settings import Areas, Model, Settings, Severity
from gcsulfur.run._standards import Permeation, Standard, Tube, Weighing

__all__ = [
    "AddedCompound",
    "Ambient",
    "Areas",
    "History",
    "Injection",
    "InjectionPeak",
    "LinearityStudy",
    "Model",
    "Permeation",
    "Role",
    "Run",
    "Sample",
    "Settings",
    "Severity",
    "Standard",
    "Tube",
    "Vial",
    "Weighing",
    "injection_label",
]
