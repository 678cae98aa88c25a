from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.core.models import Record


class Client(Record):
    code = models.CharField(_("code"), max_length=30, unique=True, help_text=_("A short name that never changes."))
    name = models.CharField(_("name"), max_length=200, db_index=True, help_text=_("As it prints on certificates."))
    address = models.TextField(_("address"), blank=True)
    email = models.EmailField(_("e-mail"), blank=True)
    phone = models.CharField(_("telephone"), max_length=50, blank=True)
    report_units = models.JSONField(_("units"), default=list, blank=True)
    reference_c = models.FloatField(
        _("reference temperature (°C)"),
        null=True,
        blank=True,
        validators=[MinValueValidator(-20), MaxValueValidator(60)],
        help_text=_("For mg/m³. Left empty, it is the method's."),
    )
    as_sulfur = models.BooleanField(_("state compounds as sulfur"), default=False)
    show_uncertainty = models.BooleanField(_("state the uncertainty"), default=False)
    include_chromatograms = models.BooleanField(_("include chromatograms"), default=False)
    email_certificates = models.BooleanField(_("send certificates by e-mail"), default=False)
    is_active = models.BooleanField(_("active"), default=True)
    logins = models.ManyToManyField(settings.AUTH_USER_MODEL, "clients", blank=True, verbose_name=_("users"))

    lookup = "code"
    searched = ("code", "name", "email")
    frozen_fields = ("code",)

    class Meta:
        verbose_name = _("client")
        verbose_name_plural = _("clients")
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    @property
    def option_label(self) -> str:
        return f"{self.name} ({self.code})"


class Contact(Record):
    client = models.ForeignKey(Client, models.PROTECT, "contacts", verbose_name=_("client"))
    name = models.CharField(_("name"), max_length=140)
    job_title = models.CharField(_("job title"), max_length=100, blank=True)
    email = models.EmailField(_("e-mail"), blank=True)
    phone = models.CharField(_("telephone"), max_length=50, blank=True)
    receives_certificates = models.BooleanField(_("gets the certificates"), default=False)
    is_active = models.BooleanField(_("active"), default=True)

    searched = ("name", "email", "client.code")
    frozen_fields = ("client",)

    class Meta:
        verbose_name = _("contact")
        verbose_name_plural = _("contacts")
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class SamplingPoint(Record):
    client = models.ForeignKey(Client, models.PROTECT, "sampling_points", verbose_name=_("client"))
    name = models.CharField(_("name"), max_length=140)
    matrix = models.CharField(
        _("matrix"), max_length=100, blank=True, help_text=_("Its samples get this unless another is given.")
    )
    description = models.TextField(_("description"), blank=True)
    is_active = models.BooleanField(_("active"), default=True)

    searched = ("name", "client.code")
    frozen_fields = ("client",)

    class Meta:
        verbose_name = _("sampling point")
        verbose_name_plural = _("sampling points")
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["client", "name"], name="sampling_point_named_once")]

    def __str__(self) -> str:
        return self.name

    @property
    def option_label(self) -> str:
        return f"{self.name} ({self.client.code})"
