"""The two ways into a running server: the API with a token, and pages with a session."""

import json
from html.parser import HTMLParser
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, Request, build_opener

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from tests.processes import PATIENCE_S


def _exchange(opener, request):
    try:
        response = opener.open(request, timeout=PATIENCE_S)
    except HTTPError as refusal:
        response = refusal
    with response:
        body = response.read()
        return response.status, json.loads(body) if "json" in response.headers.get_content_type() else body


def multipart(files, **fields):
    """`files` are pairs of name and content."""
    uploads = [SimpleUploadedFile(name, content) for name, content in files]
    return encode_multipart(BOUNDARY, {"files": uploads, **fields})


class Api:
    def __init__(self, url, token):
        self.root, self.token = f"{url}/api/v1/", token

    def send(self, path, data=None, key=None):
        """The status and the answer. Without data it is a GET, and bytes are from `multipart`."""
        headers = {"Authorization": f"Bearer {self.token}", **({"Idempotency-Key": key} if key else {})}
        headers["Content-Type"] = MULTIPART_CONTENT if isinstance(data, bytes) else "application/json"
        body = json.dumps(data, default=str).encode() if isinstance(data, dict) else data
        return _exchange(build_opener(ProxyHandler({})), Request(self.root + path, body, headers))

    def get(self, path):
        status, answer = self.send(path)
        assert status == 200, answer
        return answer

    def post(self, path, data=None, key=None):
        status, answer = self.send(path, data or {}, key)
        assert status in (200, 201), answer
        return answer


class _FilledFields(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.values = []
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag == "input" and (given.get("type") == "hidden" or "checked" in given):
            self.values.append((given["name"], given.get("value") or ""))


class Session:
    """What a browser does with cookies, redirects and forms."""

    def __init__(self, url, username, password):
        self._url, self._opener = url, build_opener(ProxyHandler({}), HTTPCookieProcessor())
        assert self.fill_in("/sign-in/", username=username, password=password)()[0] == 200

    def fill_in(self, path, **typed):
        """Open a form, and return its button."""
        status, page = _exchange(self._opener, Request(self._url + path))
        assert status == 200
        body = urlencode([*_FilledFields(page.decode()).values, *typed.items()]).encode()
        return lambda: _exchange(self._opener, Request(self._url + path, body))
