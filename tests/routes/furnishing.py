"""What the demo lab lacks, so that every route has a record to act on."""

from apps.clients.models import Client
from apps.connections.models import WebhookDelivery
from apps.connections.services import create_webhook, send_test, send_test_mail
from apps.core import attachments, files, jobs
from apps.core.models import Job
from apps.core.transactions import exclusive
from apps.core.web.registry import resources
from apps.runs.models import Run

WEBHOOK_HOST = "http://127.0.0.1:9"


def furnish(people):
    admin = people["admin"].user
    for visitor in people.values():
        visitor.user.email = f"{visitor.name}@example.com"
        visitor.user.save()
    Client.objects.update(email_certificates=True, email="client@example.com")
    send_test_mail(actor=admin)
    webhook = create_webhook(actor=admin, name="Billing", url=f"{WEBHOOK_HOST}/", events=["certificate.issued"])
    send_test(actor=admin, webhook=webhook)
    WebhookDelivery.objects.update(status=WebhookDelivery.Status.FAILED)
    jobs.enqueue("runs.evaluate", Run.objects.earliest("pk"), "Evaluate")
    Job.objects.filter(status=Job.Status.QUEUED).update(status=Job.Status.FAILED)
    for resource in resources():
        if any(action.name == "attach" for action in resource.actions):
            with exclusive():
                attachments.attach(admin, resource.model.objects.latest("pk"), files.write(b"A note"), "note.txt")
