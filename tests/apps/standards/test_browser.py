import re
from datetime import timedelta

from django.utils import timezone
from playwright.sync_api import expect

from apps.standards.models import PermeationTube


def days_ago(days):
    return (timezone.localdate() - timedelta(days=days)).strftime("%Y-%m-%dT12:00")


def fill(page, values):
    for label, value in values.items():
        page.get_by_label(label).fill(value)


def weigh(page, days, mass):
    page.get_by_role("link", name="Weigh", exact=True).click()
    fill(page, {"Mass (g)": mass, "Weighed": days_ago(days)})
    page.get_by_label("Permeation surface").select_option(label="Sound")
    if not page.get_by_label("Balance").input_value():
        fill(page, {"Balance": "Microbalance 2"})
    page.get_by_role("button", name="Weigh", exact=True).click()


def test_an_analyst_keeps_a_tube_from_arrival_to_discard(page, sign_in, analyst):
    sign_in(page, analyst)
    title, main = page.get_by_role("heading", level=1), page.get_by_role("main")
    page.goto("/permeation-tubes/")
    page.get_by_role("link", name="Add a tube").first.click()
    fill(page, {"Compound": "hydrogen sulfide", "Received": days_ago(100), "Temperature (°C)": "30"})
    fill(page, {"Certified rate": "500", "Uncertainty of the rate": "2"})
    fill(page, {"Mass when full": "12.00000", "Mass when empty": "11.90000"})
    page.get_by_role("button", name="Save").click()
    expect(title).to_contain_text("TUBE-001 Equilibrating")

    weigh(page, 99, "11.99950")
    page.get_by_role("link", name="Record equilibrium").click()
    fill(page, {"In equilibrium from": days_ago(95)})
    page.get_by_role("button", name="Record equilibrium").click()
    expect(title).to_contain_text("Ready")
    weigh(page, 90, "11.99000")
    weigh(page, 60, "11.96843")
    weigh(page, 30, "11.49680")
    expect(page.get_by_role("alert")).to_contain_text("less than the empty tube")
    fill(page, {"Mass (g)": "11.94680"})
    page.get_by_role("button", name="Weigh", exact=True).click()
    expect(main).to_contain_text("500 ± 10 ng/min")
    expect(page.get_by_role("figure")).to_contain_text("Fitted rate")
    expect(main).to_contain_text("will be down to 10 % of its liquid")

    page.get_by_role("navigation", name="Main").get_by_role("link", name="Standards").click()
    page.get_by_role("link", name="Set up a generator").first.click()
    page.get_by_label("TUBE-001").check()
    fill(page, {"Diluent flow (mL/min)": "100", re.compile("^Oven"): "30"})
    page.get_by_role("button", name="Set up a generator").click()
    expect(page.get_by_role("row", name="H2S").first).to_contain_text("3.590")
    page.get_by_role("link", name="Flow for a concentration").click()
    fill(page, {"Wanted concentration": "1"})
    page.get_by_role("button", name="Show").click()
    expect(main).to_contain_text("359.0 mL/min")
    page.get_by_role("link", name="Change the setting to this flow").click()
    page.get_by_role("button", name="Change the setting").click()
    expect(page.get_by_role("row", name="H2S").first).to_contain_text("1.000")

    page.get_by_role("link", name="TUBE-001").first.click()
    page.get_by_role("link", name="Record an inspection").click()
    page.get_by_label("Permeation surface").select_option(label="Unusually discoloured")
    page.get_by_role("button", name="Record an inspection").click()
    expect(main).to_contain_text("failed its inspection. Discard it")
    page.get_by_role("link", name="Discard").click()
    fill(page, {"Reason": "Discoloured"})
    page.get_by_role("button", name="Discard").click()
    expect(title).to_contain_text("Discarded")
    page.get_by_role("link", name="GEN-001").first.click()
    expect(main).to_contain_text("TUBE-001 was discarded")
    assert [one.balance for one in PermeationTube.objects.get().standing_weighings()] == ["Microbalance 2"] * 4
