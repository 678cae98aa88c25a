import io
from datetime import UTC, date, datetime, time

import pytest
import xlsxwriter
from django.core.files.uploadedfile import SimpleUploadedFile
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.samples import services
from apps.samples.models import Delivery, Sample
from apps.samples.sheets import HEADINGS, read_sheet
from gcsulfur.errors import InputError

CLEAN = (
    "Reference,Sampling point,Collected,Method,Container,Line pressure (kPa abs),Remarks\n"
    "Süd 1,Inlet,2025-03-14 08:20,D5504,bag,4200.5,5 µg/m³\n"
    "Süd 2,,2025-03-04 09:00,D5504,passivated,1.234,\n"
)
READ = [
    {
        **{"client_reference": "Süd 1", "sampling_point": "Inlet", "method": "D5504", "container": "bag"},
        **{"collected_at": datetime(2025, 3, 14, 7, 20, tzinfo=UTC), "line_pressure_kpa": 4200.5, "remarks": "5 µg/m³"},
    },
    {
        **{"client_reference": "Süd 2", "method": "D5504", "container": "passivated", "line_pressure_kpa": 1.234},
        "collected_at": datetime(2025, 3, 4, 8, tzinfo=UTC),
    },
]
CONTINENTAL = (
    "Samples of March\n\nREF;sample_point;Date;Time;test method;Container;Pressure [kPa];Notes\n"
    "Süd 1;Inlet;14.03.2025;08:20;ASTM D 5504;Tedlar bag;4.200,5;5 µg/m³\n;;;;\n"
    "Süd 2;-;04.03.2025;09:00;d5504;Passivated vessel;1,234;\n"
)


def workbook():
    saved = io.BytesIO()
    with xlsxwriter.Workbook(saved) as book:
        sheet = book.add_worksheet()
        day, hour = (book.add_format({"num_format": form}) for form in ("dd/mm/yyyy", "hh:mm"))
        sheet.write_row(2, 0, ["Reference", "Point", "Method", "Container", "Pressure", "Remarks", "Date", "Time"])
        sheet.write_row(3, 0, ["Süd 1", "Inlet", "D5504", "bag", 4200.5, "5 µg/m³"])
        sheet.write_row(4, 0, ["Süd 2", "", "D5504", "passivated", 1.234])
        for row, on, at in ((3, date(2025, 3, 14), time(8, 20)), (4, date(2025, 3, 4), time(9))):
            sheet.write_datetime(row, 6, on, day)
            sheet.write_datetime(row, 7, at, hour)
    return saved.getvalue()


@pytest.fixture
def send(api, reception, sampling_point):
    def send(route, content, **options):
        body = {"client": "DEMO", "file": SimpleUploadedFile("list.csv", content.encode()), **options}
        return api(reception).post(f"/api/v1/deliveries/{route}/", body, format="multipart")

    return send


@pytest.mark.parametrize(
    "source",
    [CLEAN, CLEAN.replace(",", "\t").encode("utf-16"), CONTINENTAL.encode("cp1252"), workbook()],
    ids=["pasted", "utf-16", "continental", "xlsx"],
)
def test_a_list_reads_the_same_however_it_was_saved_and_so_does_its_preview(laboratory, source):
    sheet = read_sheet(source)
    assert [(row.details, row.faults) for row in sheet.rows] == [(details, {}) for details in READ]
    assert read_sheet(sheet.text, decimal_mark=sheet.decimal_mark).rows == sheet.rows


@pytest.mark.parametrize(
    ("heading", "cell", "value"),
    [("Pressure (barg)", "40", 4101.325), ("Line pressure, psia", "100", 689.4757293), ("Temp °F", "32", 0.0)],
)
def test_the_unit_in_a_heading_is_converted(heading, cell, value):
    assert read_sheet(f"Ref\t{heading}\nA\t{cell}").rows[0].details.popitem()[1] == pytest.approx(value, abs=1e-9)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("A,B\n1,2", "No row of headings"),
        ("Reference,Collected\n", "no samples"),
        ("Reference,Contaner\nA,bag", "Did you mean “Container”"),
        ("Reference,Sample ID\nA,B", "mean the same"),
        ("Reference,Pressure (bar)\nA,4", "absolute or gauge"),
        ("Reference\n" + "A\n" * 1001, "at most 1000"),
    ],
    ids=range(6),
)
def test_a_sheet_that_cannot_be_understood_is_refused(text, said):
    with pytest.raises(InputError, match=said):
        read_sheet(text)


@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.lists(st.lists(st.text('0123456789.,:-/ "eT\nµ\x00', max_size=18), max_size=15), min_size=1, max_size=3))
def test_any_cells_are_read_or_refused_in_words(rows):
    try:
        sheet = read_sheet("\n".join(map("\t".join, [HEADINGS.values(), *rows])))
    except InputError as error:
        assert str(error)
    else:
        assert all(row.number > 1 and not row.details.keys() & row.faults.keys() for row in sheet.rows)


def test_a_second_column_of_notes_is_passed_over_and_named():
    assert read_sheet("Ref,Remarks,Notes\nA,wet,call").ignored == ["Notes"]


def test_a_row_that_is_no_sample_stops_the_import(send):
    refused = send("import", CLEAN + "Total,,,,,4201.7", method="D5504", container="bag")
    assert list(refused.data["error"]["fields"]) == ["Row 4, Collected"]


def test_a_preview_saves_nothing(send):
    previewed = send("preview", CLEAN.replace("Remarks", "Cost centre")).data
    assert [(row["row"], row["outcome"], row["number"]) for row in previewed["rows"]] == [
        (2, "new", None),
        (3, "new", None),
    ]
    assert previewed["ignored_columns"] == ["Cost centre"]
    assert not Sample.objects.exists()


def test_faults_come_by_row_and_column_and_nothing_is_imported(send):
    sheet = (
        "Ref,Sampled,Container,Point,Vessel,Customer\nA,2025-03-04 08:00,bag\n\nB,03/04/2025 08:00,bag\n"
        "C,2025-03-04,jar\nD,2099-01-01 08:00,bag,Outlet,V-9,Other Gas\nE,2025-10-26 02:30,bag,,,,stray\n"
    )
    refused = send("import", sheet, method="D5504")
    assert refused.status_code == 400
    said = {
        **{"Row 4, Sampled": "could be", "Row 5, Sampled": "no time of day", "Row 5, Container": "not a container"},
        **{"Row 6, Sampled": "future", "Row 6, Point": "no sampling point", "Row 6, Vessel": "no vessel"},
        **{"Row 6, Customer": "not Demo Gas", "Row 7, Sampled": "came twice", "Row 7": "no heading"},
    }
    faults = refused.data["error"]["fields"]
    assert faults.keys() == said.keys()
    assert all(words in faults[place][0] for place, words in said.items())
    assert not Sample.objects.exists()
    assert send("preview", sheet, method="D5504", date_order="dmy").data["rows"][1]["outcome"] == "new"


def test_repeating_an_import_registers_only_what_is_new(send, reception):
    first = send("import", CLEAN)
    assert first.status_code == 201
    corrected = Sample.objects.order_by("pk")[0]
    services.edit_sample(actor=reception, sample=corrected, client_reference="Corrected")
    again = send("import", CONTINENTAL).data
    assert again["delivery"] is None
    assert [row["number"] for row in again["rows"]] == [row["number"] for row in first.data["rows"]]
    assert send("import", CLEAN.replace("Süd 1", "Corrected")).data["delivery"] is None
    longer = send("import", CLEAN + CLEAN.splitlines()[2]).data
    assert [row["outcome"] for row in longer["rows"]] == ["already_registered", "already_registered", "new"]
    assert (Sample.objects.count(), Delivery.objects.count()) == (3, 2)


def test_a_vessel_is_not_taken_for_occupied_by_its_own_row(send, reception):
    services.add_vessel(actor=reception, serial_number="V-1", container="lined_cylinder")
    sheet = "Collected,Cylinder,Method\n2025-03-04 08:00,v-1,D5303"
    assert [send("import", sheet).data["rows"][0]["outcome"] for _ in range(2)] == ["new", "already_registered"]


def test_a_cancelled_sample_can_be_imported_anew(send, reception):
    send("import", CLEAN)
    services.cancel_sample(actor=reception, sample=Sample.objects.order_by("pk")[0], reason="Mistake")
    assert [row["outcome"] for row in send("preview", CLEAN).data["rows"]] == ["new", "already_registered"]


def test_a_missing_or_oversized_file_is_refused(send, api, reception):
    assert "larger than" in send("import", "x" * 6 * 2**20).data["error"]["fields"]["file"][0]
    missing = api(reception).post("/api/v1/deliveries/import/", {"client": "DEMO"}, format="json")
    assert "Choose a file" in missing.data["error"]["fields"]["file"][0]


def test_the_empty_sheet_has_headings_that_are_read(api, reception):
    empty = b"".join(api(reception).get("/api/v1/deliveries/template/").streaming_content)
    with pytest.raises(InputError, match="no samples below"):
        read_sheet(empty)
    assert read_sheet("\t".join(HEADINGS.values()) + "\nA").headings == HEADINGS


def test_a_row_of_units_belongs_to_the_headings():
    sheet = read_sheet("Ref,Pressure,Temperature,Molar mass (g/mol)\n-,(psig),°F,g/mol\nA,100,32,16\n-,-,-,-\n")
    wanted = {"client_reference": "A", "line_pressure_kpa": 790.8007293, "line_temperature_c": 0, "gas_g_mol": 16}
    assert [(row.number, row.details) for row in sheet.rows] == [(3, pytest.approx(wanted, abs=1e-9))]
    assert read_sheet(sheet.text).rows == sheet.rows
    for heading, unit in (("Pressure", "bar"), ("Line pressure (kPa abs)", "psig")):
        with pytest.raises(InputError, match="absolute or gauge"):
            read_sheet(f"Ref,{heading}\n,{unit}\nA,4")
