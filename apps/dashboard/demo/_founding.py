"""The first morning: the laboratory, its people, its clients and what they ask for, its instruments and methods."""

from datetime import UTC, datetime
from typing import Any
from zoneinfo import ZoneInfo

import tzlocal
from django.contrib.auth.hashers import make_password

from apps.accounts.models import Laboratory
from apps.accounts.services import add_user
from apps.accounts.setup import set_up
from apps.clients import services as clients
from apps.core import clock
from apps.core.roles import Role
from apps.core.transactions import exclusive
from apps.dashboard.demo._lab import FIRST_DAY, Calendar, DemoLab
from apps.instruments.services import create_instrument
from apps.methods.services import create_method_version
from apps.quality.services import create_from_example, create_specification

USERNAMES = ("reception", "analyst", "supervisor", "admin", "client")

_PEOPLE = {
    "supervisor": (Role.SUPERVISOR, "Demo Supervisor", "Laboratory supervisor"),
    "analyst": (Role.ANALYST, "Demo Analyst", "Analyst"),
    "reception": (Role.RECEPTION, "Demo Reception", "Sample reception"),
    "client": (Role.CLIENT, "Demo Client", ""),
}
_CLIENTS: dict[str, tuple[str, dict[str, str], dict[str, Any]]] = {
    "DEMO": (
        "Demo Pipeline",
        {"Inlet meter": "Natural gas", "City gate": "Odorised natural gas"},
        {"report_units": ["ppmv", "gr/100 scf"]},
    ),
    "DEMO-BIO": (
        "Demo Biomethane",
        {"Grid entry": "Biomethane"},
        {"report_units": ["ppmv", "mg/m³"], "reference_c": 15.0, "include_chromatograms": True},
    ),
    "DEMO-REF": ("Demo Refinery", {"Propylene sphere": "Propylene", "Fuel oil tank": "Residual fuel"}, {}),
    "DEMO-GAS": ("Demo Gas Supplier", {"Filling plant": "Gas standard in nitrogen"}, {}),
}
_INSTRUMENTS: dict[str, tuple[str, str, str, float]] = {
    "GC-1": ("Chemiluminescence GC", "SCD", "Methyl silicone, megabore", 12),
    "GC-2": ("Flame photometric GC", "FPD", "Methyl silicone, 60 m × 0.53 mm", 13),
    "GC-3": ("Propylene GC", "FPD", "Porous polymer, packed", 8),
    "HS-1": ("Headspace H2S analyser", "lead_acetate", "", 12),
}
_FPD_TIMES = {"H2S": 2.45, "COS": 2.55, "MeSH": 3.52, "EtSH": 4.75, "DMS": 5.10, "TBM": 6.45, "THT": 9.95}
_METHODS: tuple[tuple[str, str, dict[str, Any]], ...] = (
    ("GC-1", "D5504", {"preset": "table-4"}),
    ("GC-1", "D5504-X1", {"preset": "table-4"}),
    ("GC-2", "D6228", {"preset": "fpd", "retention_min": _FPD_TIMES}),
    ("GC-3", "D5303", {"preset": "power", "retention_min": {"COS": 3.2}}),
    ("HS-1", "D6021", {"preset": "lead_acetate"}),
)


def found_laboratory(password: str, *, now: datetime) -> DemoLab:
    calendar = Calendar(now.astimezone(UTC).replace(second=0, microsecond=0), _local_zone())
    with clock.pretend(calendar.day(FIRST_DAY)), exclusive():
        lab = _with_people(calendar, make_password(password))
        with lab.laboratory.in_effect():
            _add_clients(lab)
            _add_specifications(lab)
            _add_instruments(lab)
    return lab


def _local_zone() -> ZoneInfo:
    """This computer's, so that a visitor can type the time that their own clock shows."""
    try:
        return ZoneInfo(tzlocal.get_localzone_name() or "UTC")
    except (LookupError, OSError, ValueError):
        return ZoneInfo("UTC")


def _with_people(calendar: Calendar, password_hash: str) -> DemoLab:
    admin = set_up(
        laboratory={
            "name": "Demo Laboratory",
            "address": "A simulated laboratory\nNo real address",
            "email": "laboratory@example.com",
            "time_zone": calendar.zone.key,
            "is_demo": True,
        },
        administrator={"username": "admin", "full_name": "Demo Administrator", "password": password_hash},
        other_roles=[],
    )
    people = {
        username: add_user(
            admin, username=username, roles=[role], full_name=name, job_title=title, password=password_hash
        )
        for username, (role, name, title) in _PEOPLE.items()
    }
    client_user = people.pop("client")
    return DemoLab(calendar.now, calendar.zone, Laboratory.current(), admin, client_user=client_user, **people)


def _add_clients(lab: DemoLab) -> None:
    for code, (name, points, wishes) in _CLIENTS.items():
        client = clients.create_client(
            actor=lab.reception,
            code=code,
            name=f"{name} (simulated)",
            address="No real address",
            show_uncertainty=True,
            **wishes,
        )
        clients.add_contact(
            actor=lab.reception, client=client, name="Demo Contact", email=f"{code.lower()}@example.com"
        )
        for point, matrix in points.items():
            clients.add_sampling_point(actor=lab.reception, client=client, name=point, matrix=matrix)
    clients.link_user(actor=lab.admin, client=lab.client("DEMO"), user=lab.client_user)


def _add_specifications(lab: DemoLab) -> None:
    create_from_example(actor=lab.supervisor, client=lab.client("DEMO"), example="us_pipeline_strict")
    create_from_example(actor=lab.supervisor, client=lab.client("DEMO-BIO"), example="uk_gsmr")
    create_from_example(
        actor=lab.supervisor,
        client=lab.client("DEMO-REF"),
        example="iso_8217",
        sampling_point=lab.point("Fuel oil tank"),
    )
    create_specification(
        actor=lab.supervisor,
        client=lab.client("DEMO"),
        sampling_point=lab.point("City gate"),
        name="Odorant (simulated)",
        limits=[{"on": "THT", "unit": "mg/m³", "minimum": "10", "maximum": "25", "reference_c": 15.0}],
    )


def _add_instruments(lab: DemoLab) -> None:
    for code, (name, detector, column, minutes) in _INSTRUMENTS.items():
        flow = {"loop_ml": 1.0, "carrier_gas": "helium"} if column else {}
        create_instrument(
            actor=lab.supervisor,
            code=code,
            name=f"{name} (simulated)",
            detector=detector,
            column=column,
            minutes_per_injection=minutes,
            **flow,
        )
    for code, method, details in _METHODS:
        create_method_version(actor=lab.supervisor, instrument=lab.instrument(code), method=method, **details)
