from apps.connections.resources import mail, webhooks

__all__ = ["mail", "webhooks"]
