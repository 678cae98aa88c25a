"""A client's user and token learn nothing of another client, even one who shared a run and a vessel with them."""

import io
import re
import zipfile
from datetime import timedelta
from types import SimpleNamespace

import pytest

from apps.certificates.services import amend_certificate
from apps.clients import services as clients
from apps.clients.models import Client
from apps.core import clock
from apps.core.web import Ref, forms
from apps.core.web.declarations import Action, Resource
from apps.core.web.listing import list_input
from apps.core.web.registry import resources
from apps.dashboard.demo.simulation import Detector, simulate_run
from apps.instruments.models import Instrument
from apps.runs import services as runs
from apps.samples import services as samples
from apps.standards.models import Standard
from tests.fixtures.accounts import PASSWORD
from tests.fixtures.certificates import pdf_text
from tests.routes.inputs import input_for
from tests.routes.url_table import served
from tests.routes.visitors import rolled_back
from tests.routes.who_may import WHO_MAY

# It stands in everything that is typed for the other client.
MARK = "Zanthic"
UNUSED_ID = 987654


@pytest.fixture
def rival(people):
    """Their sample is the one that was spiked, and the spike failed, so that messages on both results name it."""
    supervisor, analyst = people["supervisor"].user, people["analyst"].user
    own = Client.objects.get(code="DEMO")
    Client.objects.update(include_chromatograms=True)
    client = clients.create_client(actor=analyst, code=MARK.upper(), name=f"{MARK} Gas", address=f"{MARK} Road")
    point = clients.add_sampling_point(actor=analyst, client=client, name=f"{MARK} well")
    vessel = samples.add_vessel(actor=analyst, serial_number="SHARED-1", container="passivated", owner=MARK)
    usual = {"actor": analyst, "method": "D5504", "container": "passivated"}
    row = {"sampling_point": point, "client_reference": f"{MARK}-1", "vessel": vessel}
    delivery = samples.register_delivery(client=client, samples=[row], collected_at=hours_ago(9), **usual)
    theirs, ours = delivery.samples.get(), samples.register_sample(client=own, collected_at=hours_ago(8), **usual)
    for sample in (theirs, ours):
        samples.receive_sample(actor=analyst, sample=sample, received_at=hours_ago(7))
    bench = {"instrument": Instrument.objects.get(code="GC-1"), "standard": Standard.objects.get(code="CAL-1")}
    run = runs.start_run(actor=analyst, samples=[theirs, ours], **bench)
    spike = run.sequence.get(role="spike", sample=theirs)
    simulate_run(analyst, run, {theirs: {"H2S": 3}, ours: {"H2S": 2}}, Detector(spoiled={spike.position: 0.8}))
    runs.submit_run(actor=analyst, run=run)
    signed = {"actor": supervisor, "proof": supervisor.prove_identity(PASSWORD)}
    runs.approve_run(run=run, samples=[theirs, ours], deviation=f"The spike of {theirs} of {client} leaked.", **signed)
    amend_certificate(certificate=ours.certificates.get(), reason="A remark is added.", remark="Checked.", **signed)
    return SimpleNamespace(client=client, sample=theirs, point=point, vessel=vessel, own=own)


def hours_ago(hours):
    return clock.now() - timedelta(hours=hours)


def open_to_clients(*methods):
    return [route for route in served(*methods) if route.section and "client" in WHO_MAY[route.name]]


def belonging_to_others(resource, user):
    """Worked out from the records themselves, and not by the rule under test."""
    if resource.path == "tokens":
        return resource.model.objects.exclude(user=user)
    return resource.model.objects.exclude(**{"code" if resource.model is Client else "client__code": "DEMO"})


def names_of_others(user):
    numbered = [each for each in resources() if each.model.lookup and "client" in WHO_MAY[f"{each.path}:list"]]
    names = {str(record.reference) for each in numbered for record in belonging_to_others(each, user)}
    for client in Client.objects.exclude(code="DEMO"):
        names |= {client.name, *client.sampling_points.values_list("name", flat=True)}
    return re.compile("|".join([MARK, *(rf"\b{re.escape(name)}\b" for name in names)]), re.IGNORECASE)


def text_in(content):
    if content.startswith(b"%PDF"):
        return pdf_text(content) + content.decode("latin-1")
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return " ".join(f"{name} {text_in(archive.read(name))}" for name in archive.namelist())
    return content.decode(errors="replace")


def test_nothing_that_a_client_can_open_or_download_names_another(people, rival):
    visitor, leaks, read = people["client"], [], []
    others = names_of_others(visitor.user)
    for route in open_to_clients("GET"):
        newest = route.section.visible_to(visitor.user).order_by("-pk")[:3] if route.needs_record else [None]
        for record in newest:
            data = {} if isinstance(route.declared, Action) else input_for(route, visitor.user, record)
            variants = [data, {"file_format": "xlsx"}] if route.name.endswith(":export") else [data]
            for response in (visitor.send(route, record, variant) for variant in variants):
                assert response.status_code == 200, route
                read.append(text_in(response.body) + str(response.headers))
                leaks += [f"{route} {record or ''}: {name}" for name in set(others.findall(read[-1]))]
    assert not leaks, "\n".join(leaks)
    assert any("another sample" in text for text in read)


def answer_without(name, response):
    """What differs between any two answers is taken out, and so is the name that was asked for."""
    text = re.sub(r'(csrfmiddlewaretoken|_once)" value="[^"]*|csrf-token" content="[^"]*', "", text_in(response.body))
    return response.status_code, response.get("Location"), re.sub(rf"\b{re.escape(str(name))}\b", "…", text)


def test_another_clients_record_is_answered_for_exactly_as_one_that_does_not_exist(people, rival):
    visitor = people["client"]
    for route in open_to_clients("GET", "POST", "PATCH"):
        if route.needs_record:
            record = belonging_to_others(route.section, visitor.user).latest("pk")
            missing = answer_without(route.url(UNUSED_ID)[1:-1], visitor.send(route, UNUSED_ID))
            for name in {record.pk, record.reference}:
                assert answer_without(route.url(name)[1:-1], visitor.send(route, name)) == missing, route
            assert missing[0] == 404


def test_searches_and_filters_find_nothing_of_another_client(people, rival):
    visitor = people["client"]
    certificate, others = rival.sample.certificates.get(), names_of_others(visitor.user)
    named = [rival.client, rival.sample, rival.sample.delivery, certificate]
    for route in open_to_clients("GET"):
        asked = []
        if route.name == "search:list":
            asked = [("q", name) for name in (MARK, *(record.reference for record in named))]
        elif route.name.endswith((":list", ":export")) and isinstance(route.section, Resource):
            asked = [("search", MARK), ("search", rival.sample.number)]
            for name, field in forms.writable(list_input(route.section)()).items():
                asked += [
                    (name, each.reference) for each in named if isinstance(field, Ref) and type(each) is field.model
                ]
        for name, value in asked:
            found, missing = (
                answer_without(text, visitor.send(route, None, {name: text})) for text in (value, "Nonesuch")
            )
            if name in ("q", "search"):
                # The client's own records may match a part of it.
                assert not found[1] and not others.findall(found[2]), (route, value)
                assert not any(f'"{record.get_absolute_url()}"' in found[2] for record in named), (route, value)
            else:
                assert found == missing, (route, name, value)


@pytest.mark.parametrize("field", ["client", "sampling_point", "vessel"])
def test_a_client_who_registers_samples_cannot_use_or_learn_of_anothers_records(people, rival, field):
    visitor = people["client"]
    value = {"client": rival.client.code, "sampling_point": rival.point.pk, "vessel": rival.vessel.serial_number}[field]
    others = names_of_others(visitor.user)
    for route in open_to_clients("POST"):
        if route.section.path in ("samples", "deliveries") and not route.needs_record:
            data = input_for(route, visitor.user, None)
            if field not in forms.writable(route.declared.input(context={"actor": visitor.user, "record": None})):
                continue
            with rolled_back():
                response = visitor.send(route, None, {**data, field: value})
                assert rival.client.samples.count() == rival.point.samples.count() == 1
            assert not others.findall(answer_without(value, response)[2]), route
            assert field == "vessel" or response.status_code == 400, route
