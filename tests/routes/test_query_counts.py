"""A page asks the database no more often when there are more records, in the lab or on the page."""

from collections import Counter
from datetime import timedelta

from apps.clients.models import Client
from apps.core import clock
from apps.core.web.declarations import Resource
from apps.dashboard.demo.simulation import simulate_run
from apps.instruments.models import Instrument
from apps.runs import services as runs
from apps.samples.services import receive_sample, register_delivery
from apps.standards.models import Standard
from tests.fixtures.accounts import PASSWORD
from tests.routes.performing import api_route, observed, perform
from tests.routes.url_table import served
from tests.routes.who_may import WHO_MAY

# With the runs, they add to every list and to what the record pages show of other records.
REPEATED = """
    users:create tokens:create clients:create contacts:create sampling-points:create compounds:create
    instruments:log-maintenance instruments:schedule-task instruments:attach samples:create samples:attach
    vessels:clean vessels:check stability-studies:create standards:create standards:log-pressure standards:attach
    permeation-tubes:inspect permeation-tubes:weigh specifications:create webhooks:test emails:test certificates:email
"""


def queries(visitor, route, record=None, data=None):
    shown = observed(visitor, route, record, data)
    assert shown.response.status_code in (200, 302), route
    # Whether the session is written depends on the clock.
    return [sql for sql in shown.statements if sql.startswith("SELECT") and "django_session" not in sql]


def readers(route, people):
    names = [name for name in ("supervisor", "admin") if name in WHO_MAY[route.name]][:1]
    names += [name for name in ("client",) if name in WHO_MAY[route.name]]
    return list(people.values()) if route.name == "home:list" else [people[name] for name in names]


def add_run(people, count, until="approved"):
    analyst, supervisor = people["analyst"].user, people["supervisor"].user
    usual = {"method": "D5504", "container": "bag", "collected_at": clock.now() - timedelta(hours=9)}
    rows = [{"client_reference": f"{clock.now():%f}-{row}"} for row in range(count)]
    delivery = register_delivery(actor=analyst, client=Client.objects.get(code="DEMO"), samples=rows, **usual)
    gases = {sample: {"H2S": 2.0} for sample in delivery.samples.order_by("pk")}
    for sample in gases:
        receive_sample(actor=analyst, sample=sample, received_at=clock.now() - timedelta(hours=8))
    if until == "received":
        return None
    bench = {"instrument": Instrument.objects.get(code="GC-1"), "standard": Standard.objects.get(code="CAL-1")}
    run = runs.start_run(actor=analyst, samples=list(gases), **bench)
    if until != "planned":
        runs.submit_run(actor=analyst, run=simulate_run(analyst, run, gases))
    if until == "approved":
        proof = supervisor.prove_identity(PASSWORD)
        runs.approve_run(actor=supervisor, run=run, proof=proof, samples=list(gases), deviation="For a test.")
    return {"runs": run, "deliveries": delivery, "certificates": run.certificates.first()}


def grow(people):
    for until in ("received", "planned", "submitted", "approved"):
        add_run(people, 1, until)
    for name in REPEATED.split():
        perform(api_route(name), people)


def growth(before, after):
    """The pages that ask more often, each with the statement that it repeats most."""
    more = {page: Counter(now) - Counter(before[page]) for page, now in after.items() if len(now) > len(before[page])}
    return "\n".join(f"{page}: {len(before[page])} -> {len(after[page])}, {more[page].most_common(1)}" for page in more)


def test_lists_record_pages_and_the_home_page_ask_as_often_in_a_lab_that_has_grown(people):
    grow(people)
    pages = [
        (visitor, route, record)
        for route in served("GET")
        if route.section and route.name.endswith((":list", ":detail"))
        for visitor in readers(route, people)
        for visible in [route.section.visible_to(visitor.user).order_by("pk") if route.needs_record else None]
        for record in ({visible.first(), visible.last()} if route.needs_record else [None])
    ]

    def measure():
        return {f"{route} {record or ''} as {who.name}": queries(who, route, record) for who, route, record in pages}

    before = measure()
    grow(people)
    assert not (grown := growth(before, measure())), grown


def test_a_list_or_an_export_asks_nothing_for_each_row(people):
    repeated = []
    for route in served("GET"):
        if isinstance(route.section, Resource) and route.name.endswith((":list", ":export")):
            for visitor in readers(route, people):
                with_no_rows = Counter(queries(visitor, route, data={"search": "Nonesuch"}))
                for_the_rows = Counter(queries(visitor, route)) - with_no_rows
                repeated += [f"{route}, {times} times: {sql}" for sql, times in for_the_rows.items() if times > 1]
    assert not repeated, "\n".join(repeated)


def test_a_run_a_delivery_and_a_certificate_of_many_samples_ask_as_often_as_those_of_two(people):
    few, many = add_run(people, 2), add_run(people, 5)

    def measure(records):
        shown = [route for route in served("GET") if route.name in {f"{path}:detail" for path in records}]
        return {str(route): queries(people["supervisor"], route, records[route.section.path]) for route in shown}

    assert not (grown := growth(measure(few), measure(many))), grown
