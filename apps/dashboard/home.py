from dataclasses import dataclass
from urllib.parse import urlsplit

from django.conf import settings

from apps.accounts.models import User
from apps.dashboard.cards import Card, cards_for
from apps.dashboard.checklist import Step, checklist
from apps.dashboard.shortcuts import Shortcut, shortcut
from apps.dashboard.turnaround import Turnaround, turnaround

_THIS_COMPUTER = ("127.0.0.1", "localhost", "::1")
_USUAL_WORK = (("samples", "create"), ("deliveries", "create"), ("runs", "create"))


@dataclass(frozen=True)
class Home:
    checklist: list[Step]
    cards: list[Card]
    turnaround: Turnaround | None
    shortcuts: list[Shortcut]

    @property
    def steps_done(self) -> int:
        return sum(step.done for step in self.checklist)

    @property
    def next_step(self) -> Step | None:
        """The first that this person can do now."""
        return next((step for step in self.checklist if step.ready and step.button.allowed and not step.done), None)

    @property
    def local_address(self) -> str:
        """The server's address, if no other computer can reach it."""
        return settings.BASE_URL if urlsplit(settings.BASE_URL).hostname in _THIS_COMPUTER else ""

    @property
    def all_clear(self) -> list[Card]:
        return [card for card in self.cards if not card.items]


def home_of(*, actor: User) -> Home:
    steps = checklist(actor)
    usual = [] if steps else [shortcut(actor, path, name) for path, name in _USUAL_WORK]
    return Home(
        checklist=steps,
        cards=cards_for(actor),
        turnaround=None if actor.is_client else turnaround(),
        shortcuts=[button for button in usual if button.allowed],
    )
