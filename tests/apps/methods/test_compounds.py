import pytest

from apps.core.refusals import Refusal
from apps.methods import services
from apps.methods.built_in import list_built_in_compounds
from apps.methods.models import Compound
from apps.methods.queries import catalogue
from gcsulfur.compounds import COMPOUNDS
from tests.run_documents import GAS, component, d5504, result_of

NEW = {"code": "DADS", "name": "diallyl disulfide", "formula": "C6H10S2", "cas": "2179-57-9"}


@pytest.fixture
def added(supervisor):
    return services.add_compound(actor=supervisor, **NEW, synonyms=["allyl disulfide"])


def test_the_list_holds_every_compound_of_the_library_once(api, analyst):
    list_built_in_compounds()
    listed = api(analyst).get("/api/v1/compounds/", {"page_size": 200}).json()["results"]
    assert [compound["code"] for compound in listed] == [compound.code for compound in COMPOUNDS]
    assert {compound["revision"] for compound in listed} == {1}
    assert api(analyst).get("/api/v1/compounds/tbm/").json()["molar_mass_g_mol"] == pytest.approx(90.18, abs=0.01)


def test_an_added_compound_goes_through_a_method_version_into_a_result(added, make_method_version):
    document = d5504({**GAS, 14.0: 2.0})
    version = make_method_version(retention_min={**document["retention_min"], "Allyl disulphide": 14.0})
    assert component(result_of(document | version.run_file_keys()), "DADS")["value"] == pytest.approx(1.0)


@pytest.mark.parametrize(
    ("wrong", "field"),
    [
        ({"code": "h2s"}, "code"),
        ({"code": "a/b"}, "code"),
        ({"code": "12"}, "code"),
        ({"code": "total"}, "code"),
        ({"name": "Methanethiol"}, "name"),
        ({"formula": "C6H10"}, "formula"),
        ({"formula": "c6h10s2"}, "formula"),
        ({"cas": "2179-57-8"}, "cas"),
        ({"cas": "7783-06-4"}, "cas"),
        ({"synonyms": ["OCS"]}, "synonyms"),
    ],
)
def test_a_name_that_is_taken_or_a_formula_that_is_wrong_is_refused(supervisor, wrong, field):
    with pytest.raises(Refusal) as refused:
        services.add_compound(actor=supervisor, **NEW | wrong)
    assert list(refused.value.fields) == [field]
    assert not Compound.added().exists()


def test_a_compound_is_not_added_twice_nor_by_an_analyst_nor_without_limit(
    api, supervisor, analyst, added, monkeypatch
):
    assert api(supervisor).post("/api/v1/compounds/", NEW, format="json").status_code == 400
    other = {"code": "DAS", "name": "diallyl sulfide", "formula": "C6H10S"}
    assert api(analyst).post("/api/v1/compounds/", other, format="json").status_code == 403
    monkeypatch.setattr(services.compounds, "MAX_ADDED", 1)
    assert api(supervisor).post("/api/v1/compounds/", other, format="json").status_code == 409


def test_only_a_laboratorys_own_compound_is_edited_and_only_with_a_reason(api, supervisor, added):
    def patch(code, **body):
        return api(supervisor).patch(f"/api/v1/compounds/{code}/", body, format="json").status_code

    assert patch("H2S", name="x", reason="y") == 409
    assert patch("DADS", formula="C6H10S3") == 400
    assert patch("DADS", formula="C6H10S3", reason="Mistyped") == 200
    assert catalogue()["allyl disulfide"].sulfur_atoms == 3


def test_the_page_takes_synonyms_one_on_a_line(pages, supervisor):
    client = pages(supervisor)
    assert (
        client.post("/compounds/create/", {**NEW, "synonyms": "4,5-dithia-1,7-octadiene\r\n\r\nDADS2"}).status_code
        == 302
    )
    assert Compound.added().get().synonyms == ["4,5-dithia-1,7-octadiene", "DADS2"]
    assert "octadiene\nDADS2" in client.get("/compounds/DADS/edit/").content.decode()
