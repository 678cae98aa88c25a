"""`labsys watch FOLDER --url URL --instrument CODE`: upload an instrument's exports as they appear."""

import argparse
import hashlib
import logging
import os
import re
import sqlite3
import time
from contextlib import closing
from functools import partial
from pathlib import Path

from platformdirs import user_state_path

from gcsulfur.archives import read_file
from gcsulfur.errors import InputError
from gcsulfur.tables import decode_text
from labsys.watching.exports import PATTERNS
from labsys.watching.ledger import Ledger
from labsys.watching.uploader import Uploader
from labsys.watching.watcher import Watcher

_log = logging.getLogger("labsys.watching")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", type=Path, metavar="FOLDER", help="where the instrument's software exports; it is only ever read")
    add("--url", required=True, help="the laboratory's address, such as https://lims.example.com")
    add("--instrument", required=True, metavar="CODE", help="the instrument's code in labsys")
    add("--token-file", type=Path, metavar="FILE", help="a file that holds the API token (default: $LABSYS_TOKEN)")
    add("--state", type=Path, metavar="FILE", help="the record of what was sent (default: in your user's data folder)")
    add("--pattern", action="append", help="send only names like this, such as '*.cdf'; may be given again")
    add("--settle", type=_seconds, default=30, metavar="SECONDS", help="how long an export must be unchanged (30)")
    add("--patience", type=_seconds, default=7200, metavar="SECONDS", help="the same, if it seems incomplete (7200)")
    add("--interval", type=_seconds, default=5, metavar="SECONDS", help="between looks at the folder (5)")
    add("--skip-existing", action="store_true", help="at the first start, leave out what the folder already holds")
    add("--retry-refused", action="store_true", help="send again what the server refused earlier")
    add("--once", action="store_true", help="send what is complete and stop; exit 1 if anything is refused or left")


def run(arguments: argparse.Namespace) -> int:
    folder = arguments.folder.resolve()
    state = (arguments.state or _default_state(folder, arguments.instrument)).resolve()
    if not folder.is_dir():
        raise InputError(f"{arguments.folder}: there is no such folder")
    if state.is_relative_to(folder):
        raise InputError(f"{state}: the record of sent files must be outside the watched folder; use --state")
    token = partial(_read_token, arguments.token_file)
    token()
    uploader = Uploader(arguments.url, arguments.instrument, token)
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(message)s", datefmt="%Y-%m-%d %H:%M:%S")
    if uploader.exposes_token:
        _log.warning("The address is not https, so the token crosses the network unencrypted")
    with closing(Ledger(state)) as ledger:
        watcher = Watcher(
            folder,
            uploader,
            ledger,
            settle_s=arguments.settle,
            patience_s=arguments.patience,
            patterns=arguments.pattern or PATTERNS,
        )
        _log.info("Watching %s for %s; the record of sent files is %s", folder, arguments.instrument, state)
        try:
            return _watch(watcher, arguments)
        except KeyboardInterrupt:
            return 0
        except sqlite3.Error as error:
            raise InputError(f"{state}: the record of sent files cannot be written: {error}") from None


def _watch(watcher: Watcher, arguments: argparse.Namespace) -> int:
    if arguments.skip_existing:
        watcher.skip_existing()
    if arguments.retry_refused:
        watcher.retry_refused()
    watcher.poll()
    while not arguments.once:
        time.sleep(max(arguments.interval, 0.05))
        watcher.poll()
    if watcher.waiting:
        time.sleep(arguments.settle + 0.05)
        watcher.poll()
    for name in watcher.waiting:
        _log.warning("%s: left for next time", name)
    return int(bool(watcher.waiting or watcher.refused or watcher.folder_is_missing))


def _seconds(text: str) -> float:
    if not re.fullmatch(r"[0-9]{1,7}(\.[0-9]+)?", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number of seconds")
    return float(text)


def _default_state(folder: Path, instrument: str) -> Path:
    """Not by address: a server that moves must not be sent everything again."""
    key = hashlib.sha256(os.fsencode(f"{os.path.normcase(folder)}\n{instrument.casefold()}")).hexdigest()[:16]
    return user_state_path("labsys", appauthor=False) / "watch" / f"{key}.sqlite3"


def _read_token(path: Path | None) -> str:
    try:
        token = (decode_text(read_file(path)) if path else os.environ.get("LABSYS_TOKEN", "")).strip()
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if not re.fullmatch(r"[!-~]{1,500}", token):
        source = f"{path} does not hold one" if path else "set LABSYS_TOKEN or give --token-file"
        raise InputError(f"an API token is needed, alone on one line: {source}")
    return token
