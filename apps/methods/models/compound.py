from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.core.models import Record
from apps.core.sentences import compound_name
from gcsulfur import compounds


class Compound(Record):
    code = models.CharField(_("code"), max_length=40, unique=True, help_text=_("Short, as results are to show it."))
    name = models.CharField(_("name"), max_length=120)
    formula = models.CharField(_("formula"), max_length=60, help_text=_("As in C2H6S. Masses are computed from it."))
    cas = models.CharField(_("CAS number"), max_length=12, blank=True)
    synonyms = models.JSONField(_("synonyms"), default=list, blank=True)
    built_in = models.BooleanField(_("comes with labsys"), default=False, editable=False)

    lookup = "code"
    searched = ("code", "name", "formula", "cas", "synonyms")
    frozen_fields = ("code",)

    class Meta:
        verbose_name = _("compound")
        verbose_name_plural = _("compounds")

    def __str__(self) -> str:
        return self.code

    @property
    def option_label(self) -> str:
        return f"{compound_name(self.name)} ({self.code})"

    @property
    def synonym_list(self) -> str:
        return "; ".join(self.synonyms)

    @property
    def definition(self) -> compounds.Compound:
        return compounds.Compound(self.code, self.name, self.formula, self.cas, tuple(self.synonyms))

    @property
    def molar_mass_g_mol(self) -> float:
        return self.definition.molar_mass

    @property
    def sulfur_atoms(self) -> int:
        return self.definition.sulfur_atoms

    @property
    def sulfur_mass_pct(self) -> float:
        return 100 * self.definition.sulfur_fraction

    def run_file_entry(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in ("code", "name", "formula", "cas", "synonyms")}

    @classmethod
    def added(cls) -> "models.QuerySet[Compound]":
        return cls.objects.filter(built_in=False).order_by("pk")
