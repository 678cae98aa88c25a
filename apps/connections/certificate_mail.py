"""Certificates, amendments and withdrawals for the clients who want them by e-mail."""

from django.utils.translation import gettext as _

from apps.accounts.models import Laboratory
from apps.certificates.models import Certificate
from apps.clients.queries import certificate_recipients
from apps.connections.mailing import add_mail, why_no_mail
from apps.connections.models import Mail


def mail_certificate(certificate: Certificate) -> list[Mail]:
    words = {"lab": Laboratory.current(), "number": certificate, "old": certificate.replaces}
    if certificate.replaces is None:
        subject, reason = _("%(lab)s: certificate %(number)s") % words, ""
    else:
        subject = _("%(lab)s: certificate %(number)s replaces %(old)s") % words
        reason = certificate.content["amendment"]["reason"]
    return _mail(Mail.Purpose.CERTIFICATE, certificate, certificate_recipients(certificate.client), subject, reason)


def mail_withdrawal(certificate: Certificate, reason: str) -> None:
    """Whoever was sent it is told too, even if they no longer get certificates: they may still rely on it."""
    sent = certificate.mails.filter(purpose=Mail.Purpose.CERTIFICATE, sent_at__isnull=False).order_by("pk")
    recipients = dict.fromkeys([*certificate_recipients(certificate.client), *(mail.recipient for mail in sent)])
    subject = _("%(lab)s: certificate %(number)s is withdrawn") % {"lab": Laboratory.current(), "number": certificate}
    _mail(Mail.Purpose.WITHDRAWAL, certificate, list(recipients), subject, reason)


def _mail(
    purpose: Mail.Purpose, certificate: Certificate, recipients: list[str], subject: str, reason: str
) -> list[Mail]:
    if not recipients or why_no_mail():
        return []
    context = {"certificate": certificate, "samples": list(certificate.samples.order_by("pk")), "reason": reason}
    return [add_mail(purpose, recipient, subject, context, certificate=certificate) for recipient in recipients]
