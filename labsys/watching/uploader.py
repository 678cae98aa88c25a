"""One export to the server's upload endpoint. http.client follows no redirect, so the token goes only where told."""

import hashlib
import http.client
import json
from collections.abc import Callable
from contextlib import closing
from typing import Any
from urllib.parse import quote, urlsplit

from gcsulfur.errors import InputError

_TIMEOUT_S = 120
_LONGEST_ANSWER = 2**20
_ABOUT_THE_FILE = (400, 413, 415, 422)


class NotDelivered(Exception):
    """The server did not say that it has the file, so it is sent again later."""

    def __init__(self, message: str, retry_after_s: float = 0) -> None:
        super().__init__(message)
        self.retry_after_s = retry_after_s


class Uploader:
    def __init__(self, url: str, instrument: str, token: Callable[[], str]) -> None:
        """`token` is asked at each upload, so that one in a file can be replaced without a restart."""
        try:
            address = urlsplit(url)
            self._port = address.port
            if address.scheme not in ("http", "https") or not address.hostname or address.query or " " in url:
                raise ValueError
            address.hostname.encode("idna")
        except ValueError:
            raise InputError("--url must be the laboratory's address, such as https://lims.example.com") from None
        if address.username is not None:
            raise InputError("--url must not hold a user name or password; use a token")
        self._host, self._token = address.hostname, token
        self._is_encrypted = address.scheme == "https"
        prefix = quote(address.path.rstrip("/").removesuffix("/api/v1"), safe="/%")
        self._path = f"{prefix}/api/v1/instruments/{quote(instrument, safe='')}/upload/"

    @property
    def exposes_token(self) -> bool:
        return not self._is_encrypted and self._host not in ("localhost", "127.0.0.1", "::1")

    def send(self, name: str, data: bytes, attempt: str = "") -> list[str]:
        """The server's reasons for refusing the file, or none if it has it.

        A repeat of one `attempt` is the same request, so the server can tell when only its answer was lost.
        """
        key = hashlib.sha256(f"{self._path}\n{name}\n{attempt}\n".encode() + data).hexdigest()
        quoted = "".join(letter if letter.isprintable() and letter not in '"\\' else "_" for letter in name)
        opening = f'--{key}\r\nContent-Disposition: form-data; name="files"; filename="{quoted}"\r\n'
        body = (
            f"{opening}Content-Type: application/octet-stream\r\n\r\n".encode() + data + f"\r\n--{key}--\r\n".encode()
        )
        connect = http.client.HTTPSConnection if self._is_encrypted else http.client.HTTPConnection
        try:
            headers = {
                "Authorization": f"Bearer {self._token()}",
                "Idempotency-Key": key,
                "Content-Type": f"multipart/form-data; boundary={key}",
                "Accept": "application/json",
            }
            with closing(connect(self._host, self._port, timeout=_TIMEOUT_S)) as connection:
                connection.request("POST", self._path, body, headers)
                response = connection.getresponse()
                answer = _json_object(response.read(_LONGEST_ANSWER))
        except InputError as error:
            raise NotDelivered(str(error)) from None
        except (OSError, http.client.HTTPException) as error:
            raise NotDelivered(f"the server cannot be reached ({error})") from None
        return _refusals(response, answer)


def _json_object(body: bytes) -> dict[str, Any]:
    try:
        answer = json.loads(body)
    except (ValueError, RecursionError):
        return {}
    return answer if isinstance(answer, dict) else {}


def _refusals(response: http.client.HTTPResponse, answer: dict[str, Any]) -> list[str]:
    status = response.status
    if 200 <= status < 300:
        accepted, refused = answer.get("accepted"), answer.get("refused")
        # A proxy's sign-in page also answers 200.
        if not (isinstance(accepted, list) and isinstance(refused, list) and (accepted or refused)):
            raise NotDelivered("the answer is not from labsys; check --url")
        return [_one_line(item.get("reason") if isinstance(item, dict) else item) for item in refused]
    if 300 <= status < 400:
        location = _one_line(response.getheader("Location"))
        raise NotDelivered(f"the server redirects to {location}, which is not followed; check --url")
    error = answer["error"] if isinstance(answer.get("error"), dict) else {}
    message = _one_line(" ".join(str(error[key]) for key in ("message", "remedy") if error.get(key)) or response.reason)
    if status in _ABOUT_THE_FILE and (error or status == 413):
        return [message]
    advice = {401: "; check the token", 403: "; check the token", 404: "; check --url and --instrument"}
    wait = response.getheader("Retry-After", "")
    raise NotDelivered(
        f"the server answered {status}: {message.rstrip('.')}{advice.get(status, '')}",
        int(wait) if wait.isdecimal() and len(wait) < 7 else 0,
    )


def _one_line(text: object) -> str:
    return " ".join("".join(letter if letter.isprintable() else " " for letter in str(text)[:500]).split())
