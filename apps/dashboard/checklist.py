"""The steps from an empty laboratory to its first certificate. Each is ticked by the records, never by hand."""

from dataclasses import dataclass, replace

from django.utils.text import get_text_list
from django.utils.translation import gettext as _

from apps.accounts.models import Laboratory, User
from apps.certificates.models import Certificate
from apps.clients.models import Client
from apps.core.roles import BENCH, SUPERVISORS
from apps.dashboard.shortcuts import Shortcut, shortcut
from apps.instruments.models import Instrument
from apps.methods.queries import current_versions
from apps.runs.models import Run
from apps.samples.models import Sample
from apps.standards.queries import usable_standards


@dataclass(frozen=True)
class Step:
    key: str
    title: str
    help: str
    done: bool
    button: Shortcut
    ready: bool = True
    """What it needs from the steps before it is there."""

    @property
    def who(self) -> str:
        return get_text_list([str(role.label).lower() for role in self.button.roles], _("or"))


def checklist(actor: User) -> list[Step]:
    """Empty once a certificate has been issued."""
    if actor.is_client or Certificate.objects.exists():
        return []
    return [*_setting_up(actor), *_first_sample(actor), *_first_run(actor)]


def _setting_up(actor: User) -> list[Step]:
    lab, has_instrument = Laboratory.current(), Instrument.objects.exists()
    return [
        Step(
            "laboratory",
            _("Give the laboratory's address"),
            _("It prints on every certificate. The logo, paper size and numbering are on the same page."),
            bool(lab.address),
            replace(shortcut(actor, "laboratories", "edit", lab if lab.pk else None), label=_("Edit the details")),
        ),
        Step(
            "people",
            _("Add an analyst and a supervisor"),
            _("Nobody approves their own work. A laboratory of one person can allow that in its details."),
            _can_approve_work(lab),
            shortcut(actor, "users", "create"),
        ),
        Step(
            "instrument",
            _("Add an instrument"),
            _("Its detector, column and loop."),
            has_instrument,
            shortcut(actor, "instruments", "create"),
        ),
        Step(
            "method_version",
            _("Set up a method on it"),
            _("Start from a preset, then put in your own retention times."),
            current_versions().exists(),
            shortcut(actor, "method-versions", "create"),
            ready=has_instrument,
        ),
        Step(
            "standard",
            _("Add a certified gas cylinder"),
            _("Copy its components and its last day of use from the supplier's certificate."),
            usable_standards().exists(),
            shortcut(actor, "standards", "create"),
        ),
    ]


def _first_sample(actor: User) -> list[Step]:
    has_client = Client.objects.exists()
    expected = Sample.objects.filter(status=Sample.Status.REGISTERED).order_by("pk").first()
    received = _has_received()
    return [
        Step(
            "client",
            _("Add a client"),
            _("Certificates are addressed to them, in the units they want."),
            has_client,
            shortcut(actor, "clients", "create"),
        ),
        Step(
            "sample",
            _("Register a sample"),
            _("Its container and its time of collection start the holding clock."),
            received or expected is not None,
            shortcut(actor, "samples", "create"),
            ready=has_client,
        ),
        Step(
            "receipt",
            _("Receive it"),
            _("Check its condition. Any defect is printed beside its results."),
            received,
            shortcut(actor, "samples", "receive", expected),
            ready=expected is not None,
        ),
    ]


def _first_run(actor: User) -> list[Step]:
    with_samples = Run.objects.filter(status__in=Run.UNFINISHED, injections__sample__isnull=False).order_by("-pk")
    run = with_samples.filter(status=Run.Status.SUBMITTED).first() or with_samples.first()
    status = run.status if run else ""
    submitted, evaluated = status == Run.Status.SUBMITTED, status == Run.Status.EVALUATED
    start = shortcut(actor, "runs", "create")
    # The rest is done on the run's own page, where the results are in view.
    url = run.get_absolute_url() if run else ""
    at_the_bench = replace(start, label=_("Open the run"), url=url)
    return [
        Step(
            "run",
            _("Start a run"),
            _("The method proposes the sequence of blank, standards and samples. You can edit it."),
            run is not None,
            start,
            ready=_has_received() and current_versions().exists() and usable_standards().exists(),
        ),
        Step(
            "files",
            _("Drop the day's files on it"),
            _("Confirm which file is which injection. Results and checks follow by themselves."),
            evaluated or submitted,
            at_the_bench,
            ready=run is not None,
        ),
        Step(
            "submission",
            _("Submit it for review"),
            _("Look at the checks and the chromatograms first."),
            submitted,
            at_the_bench,
            ready=evaluated,
        ),
        Step(
            "approval",
            _("Approve it"),
            _("The supervisor signs with their password, and the certificate is issued."),
            False,
            replace(shortcut(actor, "runs", "approve", run), label=_("Review the run")),
            ready=submitted,
        ),
    ]


def _has_received() -> bool:
    here = (Sample.Status.RECEIVED, Sample.Status.ANALYSED, Sample.Status.REPORTED)
    return Sample.objects.filter(status__in=here).exists()


def _can_approve_work(lab: Laboratory) -> bool:
    bench = [user for user in User.objects.filter(is_active=True) if user.has_any_role(BENCH)]
    return any(user.has_any_role(SUPERVISORS) for user in bench) and (len(bench) > 1 or lab.self_approval)
