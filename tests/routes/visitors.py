"""Sending a request as someone, and leaving no trace of it."""

import json
from contextlib import contextmanager
from urllib.parse import urlencode

from django.core.cache import cache
from django.db import transaction
from django.test import Client
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from apps.accounts.services import issue_token_for


@contextmanager
def rolled_back():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


class Visitor:
    """A user with a session for the pages and a token for the API or, without a user, nobody."""

    def __init__(self, user=None):
        self.user, self.name = user, user.username if user else "nobody"
        self.session, self.program = Client(), Client()
        if user:
            self.session.force_login(user)
            self.program.defaults["HTTP_AUTHORIZATION"] = f"Bearer {issue_token_for(user.username)}"

    def send(self, route, record=None, data=None, *, client=None):
        """The response, with all of its content as `body`."""
        client, url, data = client or (self.program if route.is_api else self.session), route.url(record), data or {}
        if route.method in ("GET", "HEAD"):
            url, body, media_type = f"{url}?{urlencode(data, doseq=True)}", "", ""
        elif route.is_api and not {"file", "files", "logo"} & data.keys():
            body, media_type = json.dumps(data), "application/json"
        else:
            body, media_type = encode_multipart(BOUNDARY, data), MULTIPART_CONTENT
        cookies = dict(client.cookies)
        # Neither the rate limits nor a session that was changed outlive the request.
        cache.clear()
        response = client.generic(route.method, url, body, media_type)
        response.body = b"".join(response.streaming_content) if response.streaming else response.content
        client.cookies = type(client.cookies)({name: morsel.value for name, morsel in cookies.items()})
        return response
