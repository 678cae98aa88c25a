from apps.connections import delivering, mailing, notices, outbox
from apps.connections.models import Mail, WebhookDelivery
from apps.core import jobs
from apps.core.models import Job

# A notice is of no use days later.
_NOTICE_BACK_OFF = outbox.BACK_OFF[:4]

jobs.periodic(notices.send_notices)


@jobs.handles(WebhookDelivery.record_kind(), lane=lambda delivery: f"webhook-{delivery.webhook_id}")
def deliver(job: Job, delivery: WebhookDelivery, sending: int) -> None:
    outbox.try_once(delivery, sending, delivering.deliver)


@jobs.handles(Mail.record_kind(), lane=lambda mail: "mail")
def send_mail(job: Job, mail: Mail, sending: int) -> None:
    for_staff = mail.purpose in (Mail.Purpose.NOTICE, Mail.Purpose.TEST)
    outbox.try_once(mail, sending, mailing.send, _NOTICE_BACK_OFF if for_staff else outbox.BACK_OFF)
