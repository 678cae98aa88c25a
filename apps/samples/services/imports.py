"""Importing a sheet of samples: all of it or none, and none of it twice."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from django.db.models import Q
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.clients.models import Client
from apps.core.refusals import Refusal
from apps.core.transactions import service
from apps.core.web.fields import find
from apps.samples.entries import Entries, Faults, fingerprint
from apps.samples.models import Delivery, Sample, Vessel
from apps.samples.services.registration import REGISTRARS, require_may_register, store_delivery
from apps.samples.sheets import HEADINGS, Sheet, SheetRow


@dataclass
class ImportedRow:
    row: int
    sample: Sample
    faults: Faults = field(default_factory=dict)
    """By the column's heading."""
    existing: Sample | None = None

    @property
    def outcome(self) -> str:
        return "fault" if self.faults else "already_registered" if self.existing else "new"

    @property
    def number(self) -> str | None:
        return (self.existing or self.sample).number or None


@dataclass
class Import:
    client: Client
    sheet: Sheet
    rows: list[ImportedRow]
    options: dict[str, Any]
    delivery: Delivery | None = None

    @property
    def new(self) -> list[Sample]:
        return [row.sample for row in self.rows if row.outcome == "new"]

    @property
    def known(self) -> list[Sample]:
        return [row.existing for row in self.rows if row.existing]

    @property
    def faults(self) -> Faults:
        """By row and column."""
        return {
            ", ".join(filter(None, [_("Row %d") % row.row, heading])): texts
            for row in self.rows
            for heading, texts in row.faults.items()
        }


@service(REGISTRARS)
def preview_import(*, actor: User, client: Client, sheet: Sheet, **options: Any) -> Import:
    """What importing would do. It changes nothing."""
    return _checked(actor, client, sheet, options)


@service(REGISTRARS)
def import_delivery(*, actor: User, client: Client, sheet: Sheet, **options: Any) -> Import:
    checked = _checked(actor, client, sheet, options)
    if checked.faults:
        message, remedy = _("Nothing was imported."), _("Correct these cells and try again.")
        raise Refusal("invalid", message, remedy, status=400, fields=checked.faults)
    if checked.new:
        checked.delivery = store_delivery(actor, client, checked.new, options.get("order_reference", ""))
    return checked


def _checked(actor: User, client: Client, sheet: Sheet, options: dict[str, Any]) -> Import:
    require_may_register(actor, client)
    shared = {name: value for name, value in options.items() if name in HEADINGS}
    entries = Entries(client)
    read = [_entry(entries, row, shared) for row in sheet.rows]
    registered = _registered(client, [sample for sample, _faults in read if sample.fingerprint])
    rows, matched = [], set()
    for row, (sample, faults) in zip(sheet.rows, read, strict=True):
        # Two rows alike are two samples, so each registered one answers for one row only.
        twin = next((known for known in registered[sample.fingerprint] if known.pk not in matched), None)
        is_sound = not row.faults and (faults.keys() <= {"vessel"} and (sample.vessel or not faults))
        if twin and is_sound:
            matched.add(twin.pk)
            rows.append(ImportedRow(row.number, sample, existing=twin))
        else:
            headings = {**HEADINGS, **sheet.headings}
            rows.append(ImportedRow(row.number, sample, {headings.get(name, name): t for name, t in faults.items()}))
    return Import(client, sheet, rows, options)


def _entry(entries: Entries, row: SheetRow, shared: dict[str, Any]) -> tuple[Sample, Faults]:
    details, faults = dict(row.details), dict(row.faults)
    client = entries.client
    if details.pop("client", client.code).casefold() not in (client.code.casefold(), client.name.casefold()):
        faults["client"] = [_("This is not %s. Import each client's samples separately.") % client]
    if serial_number := details.get("vessel"):
        details["vessel"] = find(Vessel.objects.all(), serial_number)
        if details["vessel"] is None:
            faults["vessel"] = [_("There is no vessel “%s”. It has to be added first.") % serial_number]
    sample, found = entries.new({**shared, **details})
    return sample, {**found, **faults}


def _registered(client: Client, samples: list[Sample]) -> dict[str, list[Sample]]:
    """The client's samples under the fingerprints they were registered with, and under those they have now."""
    minutes = [sample.collected_at.replace(second=0, microsecond=0) for sample in samples]
    alike = Q(fingerprint__in={sample.fingerprint for sample in samples}) | Q(collected_at__in=set(minutes))
    found: dict[str, list[Sample]] = defaultdict(list)
    for sample in Sample.objects.filter(alike).exclude(status=Sample.Status.CANCELLED).order_by("pk"):
        if sample.client_id == client.pk:
            for key in {sample.fingerprint, fingerprint(sample)}:
                found[key].append(sample)
    return found
