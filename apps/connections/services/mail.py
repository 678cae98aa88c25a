from typing import Any

from django.utils.translation import gettext as _

from apps.accounts.models import Laboratory, User
from apps.certificates.models import Certificate
from apps.clients.queries import certificate_recipients
from apps.connections import outbox
from apps.connections.certificate_mail import mail_certificate
from apps.connections.mailing import add_mail, require_mail, why_not_wanted
from apps.connections.models import Mail, NoticeChoice
from apps.core import audit, records
from apps.core.refusals import Refusal
from apps.core.roles import ADMINISTRATORS, STAFF
from apps.core.transactions import service


def notice_choice_of(actor: User) -> NoticeChoice:
    return NoticeChoice.objects.filter(user=actor).first() or NoticeChoice(user=actor)


def require_reachable(*, actor: User, **_arguments: Any) -> None:
    require_mail()
    if not actor.email:
        raise Refusal("no_address", _("Your account has no e-mail address."), _("Ask an administrator to add one."))


def require_resendable(*, mail: Mail, **_arguments: Any) -> None:
    require_mail()
    if cause := why_not_wanted(mail):
        raise Refusal("not_wanted", cause)


def require_mailable(*, certificate: Certificate, **_arguments: Any) -> None:
    require_mail()
    if certificate.status != Certificate.Status.CURRENT:
        raise Refusal("not_current", _("Certificate %s is no longer current.") % certificate)
    if not certificate_recipients(certificate.client):
        message = _("%s does not get certificates by e-mail.") % certificate.client
        raise Refusal("no_recipients", message, _("Choose that, and give an address, on the client's page."))


@service(STAFF)
def choose_notices(*, actor: User, **topics: bool) -> NoticeChoice:
    """Topics that are left out stay as they are."""
    if any(topics.values()):
        require_reachable(actor=actor)
    choice = notice_choice_of(actor)
    if choice.pk is None:
        choice.save()
    summary = _("Chose what to be told by e-mail")
    return records.change(actor, choice, "user.notices_chosen", summary, dict(topics), about=[actor])


@service(ADMINISTRATORS)
def send_test_mail(*, actor: User) -> Mail:
    require_reachable(actor=actor)
    mail = add_mail(Mail.Purpose.TEST, actor.email, _("%s: a test") % Laboratory.current(), {})
    audit.log(actor, "mail.tested", _("Sent a test e-mail"), [mail])
    return mail


@service(STAFF)
def resend_mail(*, actor: User, mail: Mail) -> Mail:
    require_resendable(mail=mail)
    outbox.send_again(actor, mail, "mail.resent")
    return mail


@service(STAFF)
def email_certificate(*, actor: User, certificate: Certificate) -> Certificate:
    """To the addresses that the client has now."""
    require_mailable(certificate=certificate)
    mails = mail_certificate(certificate)
    summary = _("E-mailed certificate %(number)s to %(addresses)s")
    summary %= {"number": certificate, "addresses": ", ".join(mail.recipient for mail in mails)}
    audit.log(actor, "mail.requested", summary, [certificate, *mails])
    return certificate
