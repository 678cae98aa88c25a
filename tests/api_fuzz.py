"""Drive every route of a live demo lab with schemathesis: python -m tests.api_fuzz

It fails on a server error, and on any answer that the schema does not describe. The lab is a throw-away one on
loopback, with no mail server and no host for webhooks. Generated requests seldom name a record that exists, so most
are given real ones, and are laid over the route's example, in order to get past validation into the laboratory's rules.
"""

import argparse
import random
import re
import sys
import tempfile
from collections import Counter
from pathlib import Path

import hypothesis
import requests
import schemathesis
from schemathesis.checks import not_a_server_error
from schemathesis.core.failures import FailureGroup
from schemathesis.specs.openapi import checks

from tests.processes import DEMO_PASSWORD, Installation

CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
]
USERS = {role: role for role in ("reception", "analyst", "supervisor", "client")} | {"administrator": "admin"}
ROOT = "/api/v1/"


class Lab:
    def __init__(self, installation, seed):
        self.server = installation.serve("--demo")
        self.random = random.Random(seed)
        self.session = requests.Session()
        self.session.trust_env = False
        self.headers = {role: {"Authorization": f"Bearer {installation.token(name)}"} for role, name in USERS.items()}
        self._add_spares()
        self.document = self.send("administrator", "GET", "schema/")
        for operation in (operation for path in self.document["paths"].values() for operation in path.values()):
            # Otherwise most invalid requests would merely lack a token, and never reach the route.
            del operation["security"]
        self._records = {}

    def send(self, role, method, path, **body):
        response = self.session.request(
            method, self.server.url + ROOT + path, headers=self.headers[role], json=body or None, timeout=120
        )
        assert response.ok, f"{method} {path}: {response.text}"
        return response.json()

    def _add_spares(self):
        """A user and a token to deactivate and revoke."""
        spare = {"username": "spare", "full_name": "Spare", "roles": ["analyst"], "password": DEMO_PASSWORD}
        self.send("administrator", "POST", "users/", **spare)
        self.send("administrator", "POST", "tokens/", name="spare", scopes=["read"])

    def records(self, path):
        """The newest and oldest of a list, never the users and tokens that do the asking."""
        listing = self.document["paths"].get(f"{ROOT}{path}/", {}).get("get")
        if path not in self._records and listing and f"{ROOT}{path}/{{id}}/" in self.document["paths"]:
            role = next(role for role in listing["x-roles"] if role != "client")
            search = "&search=spare" if path in ("users", "tokens") else ""
            pages = [self.send(role, "GET", f"{path}/?page_size=8&ordering={order}{search}") for order in ("id", "-id")]
            self._records[path] = [record for page in pages for record in page["results"]]
        return self._records.get(path, [])

    def realistic(self, value, schema, name=""):
        """`value`, naming records that exist, and with the right password so that nobody is locked out."""
        while "$ref" in schema or "allOf" in schema:
            schema = (
                schema["allOf"][0]
                if "allOf" in schema
                else self.document["components"]["schemas"][schema["$ref"].split("/")[-1]]
            )
        if name in ("password", "current_password", "new_password"):
            return DEMO_PASSWORD
        if (records := self.records(schema.get("x-record"))) and self.random.random() < 0.9:
            record = self.random.choice(records)
            return next(
                (record[key] for key in ("number", "code", "username") if isinstance(record.get(key), str)),
                record["id"],
            )
        if isinstance(value, dict):
            known = schema.get("properties", {})
            return {key: self.realistic(item, known.get(key, {}), key) for key, item in value.items()}
        if isinstance(value, list):
            return [self.realistic(item, schema.get("items", {})) for item in value]
        return value

    def prepare(self, case, described):
        section = case.path.removeprefix(ROOT).split("/")[0]
        if "{id}" in case.path:
            records = self.records(section)
            if records and (section in ("users", "tokens") or self.random.random() < 0.9):
                case.path_parameters = {"id": str(self.random.choice(records)["id"])}
        if self.random.random() < 0.9:
            case.headers = {}
        parameters = {each["name"]: each for each in described.get("parameters", ())}
        if case.query:
            few = self.random.sample(sorted(case.query), min(2, len(case.query)))
            query = {
                key: item for key, item in case.query.items() if key in few or parameters.get(key, {}).get("required")
            }
            case.query = self.realistic(
                query, {"properties": {key: each["schema"] for key, each in parameters.items()}}
            )
        if isinstance(case.body, dict):
            content = described["requestBody"]["content"][case.media_type]
            if "examples" in content and self.random.random() < 0.7:
                few = self.random.sample(sorted(case.body), min(2, len(case.body)))
                case.body = content["examples"]["Typical"]["value"] | {key: case.body[key] for key in few}
            case.body = self.realistic(case.body, content["schema"])


def generate(operation, mode, count, seed):
    cases = []

    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=count,
        database=None,
        deadline=None,
        phases=[hypothesis.Phase.generate],
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    @hypothesis.given(operation.as_strategy(generation_mode=mode))
    def collect(case):
        cases.append(case)

    try:
        collect()
    except (hypothesis.errors.Unsatisfiable, schemathesis.core.control.SkipTest):
        # A route without input has no invalid requests.
        assert mode is schemathesis.GenerationMode.NEGATIVE, f"No request could be made for {operation.label}"
    return cases


def drive(lab, operation, examples, seed, statuses):
    """The faults found on one route, each kind once."""
    described, faults = lab.document["paths"][operation.path][operation.method], {}
    counts = {schemathesis.GenerationMode.POSITIVE: examples, schemathesis.GenerationMode.NEGATIVE: examples // 2}
    for mode, count in counts.items():
        for case in generate(operation, mode, count, seed) if count else ():
            lab.prepare(case, described)
            role = lab.random.choice(described["x-roles"] if lab.random.random() < 0.9 else sorted(lab.headers))
            response = case.call(lab.server.url, lab.session, lab.headers[role], timeout=120, allow_redirects=False)
            statuses[response.status_code] += 1
            try:
                case.validate_response(response, checks=CHECKS)
            except FailureGroup as group:
                sent = f"as {role}: {response.request.url[:300]} {str(response.request.body or '')[:500]}"
                for failure in group.exceptions:
                    faults.setdefault(failure.title, f"{failure.title}\n{failure.message[:700]}\nSent {sent}")
    return list(faults.values())


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--examples", type=int, default=4, help="valid requests a route; half as many invalid ones follow"
    )
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", default="", help="a regular expression, as in 'POST .*/samples/'")
    parser.add_argument("--backup", type=Path, help="restore this backup of a demo lab, which is quicker than building")
    arguments = parser.parse_args()
    statuses, failed = Counter(), 0
    with tempfile.TemporaryDirectory(prefix="labsys-fuzz-") as folder:
        installation = Installation(folder, LABSYS_API_REQUESTS_PER_MINUTE="1000000")
        try:
            if arguments.backup:
                installation.output_of("restore", arguments.backup.resolve())
            lab = Lab(installation, arguments.seed)
            operations = [found.ok() for found in schemathesis.openapi.from_dict(lab.document).get_all_operations()]
            operations = [operation for operation in operations if re.search(arguments.only, operation.label)]
            # Reads follow writes, so that they meet whatever was stored. Changes to one's own account come last.
            operations.sort(key=lambda each: (each.path.startswith(f"{ROOT}account/"), each.method == "get"))
            for operation in operations:
                for fault in drive(lab, operation, arguments.examples, arguments.seed, statuses):
                    failed += 1
                    print(f"\n== {operation.label}: {fault}", flush=True)
            if statuses[500]:
                print(f"\n== The server's log\n{lab.server.output}")
            installation.output_of("audit", "verify")
        finally:
            installation.close()
    print(f"\n{len(operations)} routes, {statuses.total()} requests, {failed} faults. {dict(sorted(statuses.items()))}")
    assert not statuses[401], "A token stopped working, so some routes were not really tried."
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
