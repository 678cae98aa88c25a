"""What the home page shows to each role, in the order of the page."""

from apps.accounts.models import User
from apps.dashboard.cards import clients, upkeep, work
from apps.dashboard.cards._card import Card, Item

__all__ = ["Card", "Item", "cards_for"]

_TOPICS = (*work.TOPICS, *upkeep.TOPICS, *clients.TOPICS)


def cards_for(actor: User) -> list[Card]:
    return [topic.card(actor) for topic in _TOPICS if actor.has_any_role(topic.roles)]
