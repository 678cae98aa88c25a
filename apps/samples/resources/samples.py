from django.utils.translation import gettext_lazy as _

from apps.clients.queries import only_own
from apps.core.roles import EVERYONE
from apps.core.web import Action, Column, Menu, Resource, register
from apps.samples import services
from apps.samples.models import Sample
from apps.samples.serializers import custody, samples

register(
    Resource(
        path="samples",
        model=Sample,
        output=samples.SampleOutput,
        readers=EVERYONE,
        narrow=only_own,
        menu=Menu.WORK,
        menu_order=10,
        columns=[Column("number"), Column("client"), Column("status")],
        actions=[
            Action("create", _("Register a sample"), services.register_sample, samples.SampleInput),
            Action("receive", _("Receive"), services.receive_sample, custody.ReceiptInput),
            Action("hand-over", _("Hand over"), services.hand_over, custody.HandOverInput),
        ],
    )
)
