from apps.connections.services.mail import choose_notices, email_certificate, resend_mail, send_test_mail
from apps.connections.services.webhooks import (
    create_webhook,
    edit_webhook,
    redeliver,
    redeliver_failed,
    replace_secret,
    send_test,
)

__all__ = [
    "choose_notices",
    "create_webhook",
    "edit_webhook",
    "email_certificate",
    "redeliver",
    "redeliver_failed",
    "replace_secret",
    "resend_mail",
    "send_test",
    "send_test_mail",
]
