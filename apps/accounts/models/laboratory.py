from collections.abc import Iterator
from contextlib import contextmanager
from zoneinfo import ZoneInfo

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.core import conventions
from apps.core.models import Record, StoredFile
from apps.core.numbering import validate_pattern

_PATTERN_HELP = _("{n:5} is the count, with five digits. You can also use {year}, {yy}, {month} and {day}.")


def _pattern(label: StrOrPromise, default: str, help_text: StrOrPromise = "") -> "models.CharField[str, str]":
    return models.CharField(label, max_length=40, default=default, validators=[validate_pattern], help_text=help_text)


class Laboratory(Record):
    """The laboratory's own details and policies. There is one."""

    class Paper(models.TextChoices):
        A4 = "a4", _("A4")
        LETTER = "letter", _("US Letter")

    class DateFormat(models.TextChoices):
        ISO = "%Y-%m-%d", "2026-03-31"
        DOTTED = "%d.%m.%Y", "31.03.2026"
        DAY_FIRST = "%d/%m/%Y", "31/03/2026"
        MONTH_FIRST = "%m/%d/%Y", "03/31/2026"

    name = models.CharField(_("name"), max_length=200)
    address = models.TextField(_("address"), blank=True)
    phone = models.CharField(_("telephone"), max_length=50, blank=True)
    email = models.EmailField(_("e-mail"), blank=True)
    accreditation = models.CharField(
        _("accreditation"), max_length=200, blank=True, help_text=_("Printed on certificates, if you have one.")
    )
    logo = models.ForeignKey(StoredFile, models.PROTECT, "+", null=True, verbose_name=_("logo"))
    time_zone = models.CharField(_("time zone"), max_length=64, default="UTC")
    decimal_mark = models.CharField(
        _("decimal mark"), max_length=1, choices=[(".", "1.25"), (",", "1,25")], default="."
    )
    date_format = models.CharField(_("dates"), max_length=10, choices=DateFormat.choices, default=DateFormat.ISO)
    paper = models.CharField(_("paper"), max_length=10, choices=Paper.choices, default=Paper.A4)
    sample_pattern = _pattern(_("sample numbers"), "S{yy}-{n:5}", _PATTERN_HELP)
    run_pattern = _pattern(_("run numbers"), "R{yy}-{n:4}")
    certificate_pattern = _pattern(_("certificate numbers"), "C{yy}-{n:5}")
    self_approval = models.BooleanField(
        _("people may approve their own work"),
        default=False,
        help_text=_("For a laboratory of one person. Every certificate approved this way says so."),
    )
    idle_minutes = models.PositiveIntegerField(
        _("sign out after idle minutes"), default=30, validators=[MinValueValidator(1), MaxValueValidator(720)]
    )
    is_demo = models.BooleanField(default=False, editable=False)

    frozen_fields = ("is_demo",)

    class Meta:
        verbose_name = _("laboratory")
        verbose_name_plural = _("laboratory")

    def __str__(self) -> str:
        return self.name

    @classmethod
    def current(cls) -> "Laboratory":
        """Before the laboratory is set up, an unsaved one with the defaults."""
        return cls.objects.order_by("pk").first() or cls(name="labsys")

    @contextmanager
    def in_effect(self) -> Iterator[None]:
        """Times in this laboratory's zone, and numbers and dates as it writes them."""
        local = conventions.Conventions(self.decimal_mark, self.date_format)
        with timezone.override(ZoneInfo(self.time_zone)), conventions.using(local):
            yield
