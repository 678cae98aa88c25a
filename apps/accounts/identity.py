"""Checking a password, for signing in and for signing alike, with one count of failures."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from django.contrib.auth.hashers import make_password
from django.utils.translation import gettext as _

from apps.accounts import one_time_codes
from apps.accounts.models import Signature, User
from apps.core import audit, clock, records
from apps.core.models import Record
from apps.core.refusals import Refusal
from apps.core.transactions import exclusive
from apps.core.web.fields import find

MAX_FAILED_ATTEMPTS = 5
LOCK_OUT = timedelta(minutes=15)
_PROOF_LIFE = timedelta(minutes=5)


@dataclass(frozen=True)
class Proof:
    """That this user gave this password just now."""

    user_id: int
    password_hash: str
    at: datetime


def authenticate(username: str, password: str, code: str = "") -> User:
    user = find(User.objects.all(), username)
    if user is None:
        # As slow as a real check, so that the delay does not tell which names exist. The name is not logged,
        # since people type their password there by mistake.
        make_password(password)
        audit.log(None, "user.sign_in_failed", _("Failed sign-in with an unknown user name"))
        raise _wrong_sign_in()
    if not check_password(user, password, code, "user.sign_in_failed", _("Failed sign-in as %s") % user.username):
        raise _wrong_sign_in()
    return user


def prove_identity(user: User, password: str, code: str = "") -> Proof:
    """Call this outside any transaction, or a failure would be rolled back and not count."""
    if not check_password(user, password, code, "user.signing_failed", _("Failed to sign as %s") % user.username):
        raise wrong_password(user, "password")
    if user.must_change_password:
        message = _("Your password was set by an administrator, so it cannot sign.")
        raise Refusal("password_not_own", message, _("Change it first."), status=403)
    return Proof(user.pk, user.password, clock.now())


def sign(actor: User, proof: Proof, subject: Record, meaning: str, content_hash: str) -> Signature:
    """For use inside a service: record that `actor` signed the content with this SHA-256."""
    if proof.user_id != actor.pk or proof.password_hash != actor.password or clock.now() - proof.at > _PROOF_LIFE:
        raise Refusal("proof_invalid", _("Signing needs your own password, given just now."), status=403)
    signature = Signature(
        user=actor,
        name=actor.full_name,
        job_title=actor.job_title,
        meaning=str(meaning),
        subject_kind=subject.record_kind(),
        subject_id=subject.pk,
        content_hash=content_hash,
    )
    summary = _("Signed %(subject)s: %(meaning)s") % {"subject": subject, "meaning": meaning}
    return records.add(actor, signature, "signature.made", summary, about=[subject])


def check_password(user: User, password: str, code: str, failure_action: str, failure_summary: str) -> bool:
    _refuse_if_locked(user)
    correct = user.check_password(password) and user.is_active
    with exclusive():
        # Again, under the lock: guesses sent together must not all slip in before the first is counted.
        user.refresh_from_db(fields=["failed_attempts", "locked_until", "last_code_step", "revision"])
        _refuse_if_locked(user)
        correct = correct and (not user.uses_one_time_codes or one_time_codes.use_code(user, code))
        _count(user, correct, failure_action, failure_summary)
    return correct


def wrong_password(user: User, field: str) -> Refusal:
    message = _("That password is not right.")
    if user.uses_one_time_codes:
        message = _("The password or the code is not right. A code works only once, so you may need the next one.")
    remedy = _("After %d failures in a row the account locks.") % MAX_FAILED_ATTEMPTS
    return Refusal("wrong_password", message, remedy, status=403, fields={field: [message]})


def _count(user: User, correct: bool, failure_action: str, failure_summary: str) -> None:
    failures = 0 if correct else user.failed_attempts + 1
    if not correct:
        audit.log(None, failure_action, failure_summary, [user])
    if failures >= MAX_FAILED_ATTEMPTS:
        summary = _("Locked %(user)s after %(count)d failed attempts") % {"user": user.username, "count": failures}
        records.change(
            None, user, "user.locked", summary, {"locked_until": clock.now() + LOCK_OUT, "failed_attempts": 0}
        )
    elif failures != user.failed_attempts:
        user.failed_attempts = failures
        User.objects.filter(pk=user.pk).update(failed_attempts=failures)


def _refuse_if_locked(user: User) -> None:
    if user.is_locked:
        remedy = _("Wait %d minutes, or ask an administrator to unlock it.") % (LOCK_OUT.total_seconds() // 60)
        raise Refusal("locked", _("This account is locked after too many failed attempts."), remedy, status=403)


def _wrong_sign_in() -> Refusal:
    remedy = _("Try again. If you have forgotten your password, an administrator can reset it.")
    return Refusal("wrong_sign_in", _("What you entered does not match an active account."), remedy, status=403)
