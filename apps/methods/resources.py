from typing import Any

from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from apps.core.roles import SUPERVISORS
from apps.core.sentences import compound_name, translated
from apps.core.web import (
    Action,
    Column,
    Filter,
    Menu,
    Panel,
    Query,
    ReasonInput,
    Resource,
    Section,
    badge,
    extend,
    register,
)
from apps.instruments.models import Instrument
from apps.methods import calculators, presets, queries, services, wording
from apps.methods import serializers as api
from apps.methods.models import Compound, MethodVersion
from apps.methods.serializers import revision_form
from gcsulfur.methods import METHODS

_VERSIONS_SHOWN = 10
_UNBROKEN = '<span class="text-nowrap">{}</span>'
_STATUS = Column("status", tones={"current": "good"})


def _against_the_standard(version: MethodVersion) -> object:
    return badge(_("Modified"), "warn") if version.modifications else _("No")


def _standing(version: MethodVersion, _actor: object) -> dict[str, Any]:
    current = queries.current_version(version.instrument, version.method)
    return {"current": current, "disagreements": presets.disagreements(version)}


def _content(version: MethodVersion, _actor: object) -> dict[str, Any]:
    known, modified = queries.catalogue(), {modification["key"] for modification in version.modifications}
    versions = MethodVersion.objects.filter(instrument=version.instrument, method=version.method)
    return {
        "differences": wording.differences(version.previous, version) if version.previous else [],
        "compounds": [(line, known.find(line.code)) for line in wording.compound_lines(version)],
        "settings": [line for line in wording.setting_lines(version) if line.value or line.default],
        "integration": [line for line in wording.integration_lines(version) if line.value],
        "rules": list(wording.rule_lines(version)),
        "modified": modified,
        "versions": versions.select_related("instrument", "author").order_by("-version")[:_VERSIONS_SHOWN],
    }


def _guard_current(*, actor: object, method_version: MethodVersion) -> None:
    queries.require_current(method_version)


register(
    Resource(
        path="method-versions",
        model=MethodVersion,
        argument="method_version",
        output=api.MethodVersionOutput,
        list_output=api.MethodVersionSummaryOutput,
        queryset=lambda: MethodVersion.objects.select_related("instrument", "author"),
        menu=Menu.STORE,
        menu_order=60,
        columns=[
            Column("title", _("method version")),
            Column("name"),
            Column("is_modified", _("modified"), html=_against_the_standard),
            Column("created_at", _("since")),
            _STATUS,
        ],
        facts=[
            Column("name"),
            Column("instrument"),
            Column("definition.edition", _("standard"), html=lambda version: translated(version.definition.edition)),
            Column("preset_label", _("started from")),
            Column("author.full_name", _("made by")),
            Column("created_at", _("since")),
            Column("reason"),
        ],
        filters=[Filter("instrument"), Filter("method"), Filter("status")],
        subtitle=lambda version: translated(version.definition.title),
        status=_STATUS,
        empty=_("A supervisor sets a method up on an instrument, starting from one of the standard's presets."),
        actions=[
            Action(
                "create",
                _("Set up a method"),
                services.create_method_version,
                api.NewMethodVersionInput,
                done=lambda version: (
                    _("%s is in use. Check its retention times, and revise it if yours differ.") % version
                ),
                example={"instrument": "GC-7", "method": "D5504", "retention_min": {"H2S": 1.46, "COS": 1.62}},
            ),
            Action(
                "revise",
                _("Revise"),
                services.revise_method_version,
                api.MethodRevisionInput,
                help=_("Saving makes the next version. Runs that have been started keep the version they have."),
                applies=lambda version: version.is_current,
                guard=_guard_current,
                initial=revision_form.starting_values,
                creates=True,
                tone="primary",
                template="methods/revise.html",
                done=lambda version: _("%s is now in use.") % version,
            ),
            Action(
                "retire",
                _("Retire"),
                services.retire_method_version,
                ReasonInput,
                help=_("No new run can use this method on this instrument. Runs that have been started keep it."),
                applies=lambda version: version.is_current,
                guard=_guard_current,
                tone="danger",
            ),
        ],
        panels=[Panel("methods/standing.html", _standing, order=-10), Panel("methods/content.html", _content)],
    )
)

register(
    Section(
        path="methods",
        title=_("Methods"),
        queries=[
            Query(
                "",
                _("Each method's presets, settings and rules"),
                lambda actor: {"results": list(METHODS.values())},
                output=api.MethodListOutput,
                on_list=True,
            )
        ],
    )
)

register(
    Resource(
        path="compounds",
        model=Compound,
        output=api.CompoundOutput,
        menu=Menu.STORE,
        menu_order=80,
        ordering="id",
        columns=[
            Column("code"),
            Column("name", html=lambda compound: compound_name(compound.name)),
            Column("formula"),
            Column("cas", html=lambda compound: compound.cas and format_html(_UNBROKEN, compound.cas)),
            Column("molar_mass_g_mol", _("molar mass"), "g/mol", digits=5),
            Column("sulfur_atoms", _("sulfur atoms"), numeric=True),
            Column("sulfur_mass_pct", _("sulfur by mass"), "%", digits=4),
            Column("synonym_list", _("synonyms"), minor=True),
        ],
        filters=[Filter("built_in")],
        subtitle=lambda compound: _("Comes with labsys") if compound.built_in else _("Added by this laboratory"),
        actions=[
            Action("create", _("Add a compound"), services.add_compound, api.NewCompoundInput),
            Action(
                "edit",
                _("Edit"),
                services.edit_compound,
                api.CompoundEditInput,
                help=_("Results that have been signed keep the formula they were computed with."),
                applies=lambda compound: not compound.built_in,
                initial=lambda compound, _actor: {"synonyms": "\n".join(compound.synonyms)},
            ),
        ],
    )
)

register(calculators.section())

extend(
    Instrument,
    panels=[
        Panel(
            "methods/on_instrument.html",
            lambda instrument, actor: {
                "versions": queries.current_versions().filter(instrument=instrument),
                "may_set_up": actor.has_any_role(SUPERVISORS),
            },
            order=4,
        )
    ],
)
