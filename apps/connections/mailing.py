"""Queuing an e-mail, and one try at handing it to the mail server."""

import smtplib
import uuid
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.core.mail import EmailMessage
from django.template.loader import render_to_string
from django.utils.text import get_valid_filename
from django.utils.translation import gettext as _

from apps.accounts.models import Laboratory
from apps.certificates.models import Certificate
from apps.clients.queries import certificate_recipients
from apps.connections import outbox
from apps.connections.models import Mail, Outgoing
from apps.connections.outbox import Outcome
from apps.core.refusals import Refusal

_Status = Outgoing.Status


def why_no_mail() -> str:
    """Empty when this laboratory sends mail."""
    if Laboratory.current().is_demo:
        return _("The demo lab sends no e-mail.")
    return (
        "" if settings.EMAIL_ENABLED else _("No mail server is set up. Whoever runs this server sets LABSYS_EMAIL_URL.")
    )


def require_mail(**_arguments: Any) -> None:
    if cause := why_no_mail():
        raise Refusal("no_mail", cause)


def why_not_wanted(mail: Mail) -> str:
    """A certificate must not arrive after the news that it no longer holds, nor at an address since taken away."""
    certificate = mail.certificate
    if mail.purpose != Mail.Purpose.CERTIFICATE or certificate is None:
        return ""
    if certificate.status != Certificate.Status.CURRENT:
        return _("Certificate %s is no longer current.") % certificate
    if mail.recipient not in certificate_recipients(certificate.client):
        return _("%s no longer gets this client's certificates.") % mail.recipient
    return ""


def add_mail(purpose: Mail.Purpose, recipient: str, subject: str, context: dict[str, Any], **more: Any) -> Mail:
    context = {**context, "laboratory": Laboratory.current(), "base_url": settings.BASE_URL}
    mail = Mail.objects.create(
        purpose=purpose,
        recipient=recipient,
        subject=" ".join(subject.split())[:300],
        body=render_to_string(f"connections/mail/{purpose}.txt", context).strip() + "\n",
        message_id=uuid.uuid4().hex,
        **more,
    )
    outbox.queue(mail)
    return mail


def send(mail: Mail) -> Outcome:
    if cause := why_no_mail() or why_not_wanted(mail):
        return Outcome(_Status.DROPPED, cause)
    try:
        _message(mail).send()
    except smtplib.SMTPRecipientsRefused as refusal:
        return _refused(*next(iter(refusal.recipients.values())))
    except smtplib.SMTPDataError as refusal:
        return _refused(refusal.smtp_code, refusal.smtp_error)
    except smtplib.SMTPResponseException as refusal:
        # A wrong password or sender is the installation's fault, and may be mended before the next try.
        return Outcome(_Status.PENDING, _refused(refusal.smtp_code, refusal.smtp_error).problem)
    except OSError as error:
        return Outcome(_Status.PENDING, _("The mail server could not be reached: %s") % (error.strerror or error))
    except Refusal as refusal:
        return Outcome(_Status.FAILED, str(refusal))
    except ValueError as error:
        return Outcome(_Status.FAILED, _("The mail could not be addressed: %s") % error)
    return Outcome(_Status.SENT)


def _message(mail: Mail) -> EmailMessage:
    # The same on every try, so that a mail program can tell a copy.
    identity = f"<{mail.message_id}@{urlsplit(settings.BASE_URL).hostname}>"
    reply_to = Laboratory.current().email
    message = EmailMessage(
        mail.subject,
        mail.body,
        to=[mail.recipient],
        reply_to=[reply_to] if reply_to else [],
        headers={"Message-ID": identity, "Auto-Submitted": "auto-generated"},
    )
    if mail.purpose == Mail.Purpose.CERTIFICATE and mail.certificate:
        name = get_valid_filename(f"{mail.certificate.number.replace('/', '-')}.pdf")
        message.attach(name, mail.certificate.pdf.read(), "application/pdf")
    return message


def _refused(code: int, words: bytes | str) -> Outcome:
    """A reply of 5xx is final and one of 4xx is not (RFC 5321, 4.2.1)."""
    said = words.decode(errors="replace") if isinstance(words, bytes) else words
    problem = _("The mail server answered %(code)d: %(words)s") % {"code": code, "words": said[:300]}
    return Outcome(_Status.FAILED if code >= 500 else _Status.PENDING, problem)
