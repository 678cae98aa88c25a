from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import User
from apps.certificates.models import Certificate
from apps.connections import serializers as api
from apps.connections import services
from apps.connections.mailing import why_no_mail
from apps.connections.models import Mail, NoticeChoice, Outgoing
from apps.connections.services.mail import notice_choice_of, require_mailable, require_reachable, require_resendable
from apps.core.roles import STAFF
from apps.core.web import Action, Column, Filter, Menu, Panel, Query, Ref, Resource, extend, register

_STATUS = Column("status", tones=Outgoing.TONES)
_OF_CERTIFICATE = Ref(Certificate, required=False, style={"input_type": "hidden"})
_SHOWN = 20


def _chosen(record: None, actor: User) -> dict[str, Any]:
    return dict(api.NoticesOutput(notice_choice_of(actor)).data)


def _notices(record: None, actor: User) -> dict[str, Any]:
    choice = notice_choice_of(actor)
    topics = [Column(topic) for topic in NoticeChoice.TOPICS]
    return {"topics": [(topic.heading(NoticeChoice), topic.cell(choice)) for topic in topics], "no_mail": why_no_mail()}


def _mails_of(certificate: Certificate, actor: User) -> dict[str, Any]:
    return {"mails": [(mail, _STATUS.cell(mail)) for mail in certificate.mails.order_by("-pk")[:_SHOWN]]}


register(
    Resource(
        path="emails",
        model=Mail,
        output=api.EmailOutput,
        menu=Menu.SETUP,
        menu_order=45,
        queryset=lambda: Mail.objects.select_related("certificate").defer("certificate__content_text"),
        columns=[
            Column("subject", sort=""),
            Column("recipient", sort=""),
            Column("created_at", _("when"), sort="id"),
            _STATUS,
            Column("problem", sort=""),
        ],
        facts=[
            Column(name)
            for name in ("recipient", "purpose", "certificate", "created_at", "sent_at", "tries", "next_try_at")
        ],
        filters=[Filter("status"), Filter("purpose"), Filter("certificate", field=_OF_CERTIFICATE)],
        status=_STATUS,
        empty=_("With a mail server set up, certificates for clients and notices for staff are listed here."),
        panels=[Panel("connections/progress.html", order=-10), Panel("connections/mail_text.html")],
        actions=[
            Action(
                "test",
                _("Send me a test"),
                services.send_test_mail,
                on_list=True,
                guard=require_reachable,
                creates=True,
                done=_("A test is on its way."),
            ),
            Action(
                "resend",
                _("Send again"),
                services.resend_mail,
                guard=require_resendable,
                tone="primary",
                done=_("It is on its way."),
            ),
        ],
    )
)

extend(
    "account",
    panels=[Panel("connections/notices.html", _notices)],
    queries=[
        Query(
            "notices",
            _("What you are told by e-mail"),
            notice_choice_of,
            output=api.NoticesOutput,
            on_list=True,
            roles=STAFF,
            tone="hidden",
        )
    ],
    actions=[
        Action(
            "choose-notices",
            _("Choose your e-mail notices"),
            services.choose_notices,
            api.NoticesInput,
            help=_("You are told of each thing once, within a few minutes. Whatever is new comes in one mail."),
            on_list=True,
            initial=_chosen,
            output=api.NoticesOutput,
            tone="hidden",
            then=lambda _choice, _record: reverse("account:list"),
        )
    ],
)

extend(
    Certificate,
    panels=[Panel("connections/mails.html", _mails_of, order=60)],
    actions=[
        Action(
            "email",
            _("E-mail it to the client"),
            services.email_certificate,
            applies=lambda certificate: certificate.status == Certificate.Status.CURRENT and not why_no_mail(),
            guard=require_mailable,
            done=_("It is on its way."),
        )
    ],
)
