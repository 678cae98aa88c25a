"""Time-based one-time codes (RFC 6238), as a second factor at sign-in and at signing."""

from dataclasses import dataclass

import pyotp
import segno
from django.utils.crypto import constant_time_compare
from django.utils.translation import gettext as _

from apps.accounts.models import Laboratory, User
from apps.core import clock, records
from apps.core.refusals import Refusal
from apps.core.roles import ADMINISTRATORS, EVERYONE
from apps.core.transactions import service

_OFF = {"uses_one_time_codes": False, "code_secret": "", "last_code_step": 0}


@dataclass(frozen=True)
class Enrolment:
    secret: str
    uri: str

    @property
    def qr_code(self) -> str:
        return segno.make_qr(self.uri).png_data_uri(scale=5)


def use_code(user: User, code: str) -> bool:
    """Call it under the lock. A code is good in its own half minute and the one either side, and only once."""
    generator = pyotp.TOTP(user.code_secret)
    now = generator.timecode(clock.now())
    for step in range(max(now - 1, user.last_code_step + 1), now + 2):
        if constant_time_compare(generator.generate_otp(step), code.replace(" ", "")):
            user.last_code_step = step
            User.objects.filter(pk=user.pk).update(last_code_step=step)
            return True
    return False


@service(EVERYONE)
def start(*, actor: User, proof: object) -> Enrolment:
    if actor.uses_one_time_codes:
        raise Refusal("codes_in_use", _("You already use an authenticator."), _("Stop using that one first."))
    secret = pyotp.random_base32()
    records.change(actor, actor, "user.codes_started", _("Began to set up an authenticator"), {"code_secret": secret})
    return Enrolment(secret, pyotp.TOTP(secret).provisioning_uri(actor.username, issuer_name=Laboratory.current().name))


@service(EVERYONE)
def confirm(*, actor: User, code: str) -> User:
    if actor.uses_one_time_codes or not actor.code_secret:
        raise Refusal("codes_not_started", _("No authenticator is waiting to be confirmed."))
    if not use_code(actor, code):
        raise Refusal.invalid("code", _("That code is not right. Check the phone's clock, and try the next one."))
    return records.change(actor, actor, "user.codes_on", _("Set up an authenticator"), {"uses_one_time_codes": True})


@service(EVERYONE)
def stop(*, actor: User, proof: object) -> User:
    return records.change(actor, actor, "user.codes_off", _("Stopped using an authenticator"), _OFF)


@service(ADMINISTRATORS)
def remove(*, actor: User, user: User, reason: str) -> User:
    summary = _("Removed the authenticator of %s") % user.username
    return records.change(actor, user, "user.codes_off", summary, _OFF, reason=reason)
