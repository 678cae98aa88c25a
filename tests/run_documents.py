"""Run files for tests: a healthy day of each method, on a detector that gives 10 000 per ppmv of sulfur."""

from datetime import UTC, datetime, timedelta

from gcsulfur import evaluate
from gcsulfur.compounds import COMPOUNDS
from gcsulfur.runfile import parse_run

START = datetime(2026, 3, 2, 8, tzinfo=UTC)
TIMES = {"H2S": 2.45, "COS": 2.55, "MeSH": 3.52, "DMS": 5.1, "CS2": 5.5, "TBM": 6.45, "DMDS": 9.0, "THT": 9.95}
MIX = {"H2S": 10.0, "COS": 12.0, "DMS": 10.0, "DMDS": 5.0}
GAS = {"H2S": 4.0, "COS": 6.0}


def at(**offset):
    return (START + timedelta(**offset)).isoformat()


def peaks(ppmv, scale=1.0, exponent=1.0):
    """Peaks for compounds by code, and for unknowns by their time."""
    atoms = {code: COMPOUNDS[code].sulfur_atoms for code in TIMES}
    return [
        {"rt_min": TIMES.get(key, key), "area": 1e4 * (value * atoms.get(key, 1) * scale) ** exponent}
        for key, value in ppmv.items()
    ]


def shot(role, ppmv, scale=1.0, exponent=1.0, **keys):
    names = {"sample": "S1"} if role in ("sample", "spike") else {}
    names |= {"standard": "CAL"} if role in ("calibration", "check", "spike") else {}
    return {"role": role, **names, "peaks": peaks(ppmv, scale, exponent), **keys}


def shots(count, *arguments, **keys):
    return [shot(*arguments, **keys) for _ in range(count)]


def spike(gas=GAS, scale=1.0, dilution=1, **keys):
    mixed = {key: (gas.get(key, 0) / dilution + MIX.get(key, 0)) / 2 for key in {**gas, **MIX}}
    return shot("spike", mixed, scale, sample_ml=50, standard_ml=50, dilution=dilution, **keys)


def document(method, injections, **keys):
    return {
        "format": "labsys-run/1",
        "method": method,
        "ambient": {"pressure_kpa": 101.325, "temperature_c": 25},
        "retention_min": dict(TIMES),
        "standards": {"CAL": {"components": dict(MIX)}},
        "samples": {"S1": {"container": "bag", "collected_at": at(hours=-3)}},
        "injections": [{"at": at(minutes=20 * n), **injection} for n, injection in enumerate(injections)],
        **keys,
    }


def d5504(gas=GAS, *, blank=None, calibration=None, samples=None, spikes=None, closing=None, **keys):
    parts = (
        (blank, [shot("blank", {})]),
        (calibration, shots(3, "calibration", MIX)),
        (samples, shots(2, "sample", gas)),
        (spikes, [spike(gas)]),
        (closing, [shot("check", MIX)]),
    )
    history = {"linearity": {"at": at(days=-10), "top_ppmv": dict.fromkeys(MIX, 50)}}
    injections = [injection for given, usual in parts for injection in (usual if given is None else given)]
    return document("D5504", injections, **{"history": history, **keys})


def d6228(gas=GAS, *, calibration=None, samples=None, closing=None, exponent=1.0, **keys):
    injections = [
        *(calibration or shots(2, "calibration", MIX, exponent=exponent)),
        *(samples or shots(2, "sample", gas, exponent=exponent)),
        *([shot("check", MIX, exponent=exponent)] if closing is None else closing),
    ]
    return document("D6228", injections, **keys)


def d5303(mg_kg=2.0, *, calibration=None, samples=None, standard=None, **keys):
    """Here the detector gives 10 000 per mg/kg."""
    injections = [
        *(calibration or shots(2, "calibration", {"COS": 5}, volume_ml=0.5)),
        *(samples or shots(2, "sample", {"COS": mg_kg})),
    ]
    usual = {
        "standards": {"CAL": {"unit": "mg/kg", "components": {"COS": 10}, **(standard or {})}},
        "samples": {"S1": {"container": "lined_cylinder", "collected_at": at(hours=-3)}},
    }
    return document("D5303", injections, **{**usual, **keys})


def extractions(role, vial, readings):
    name = {"sample": "S1"} if role == "sample" else {"standard": "CAL"}
    return [{"role": role, **name, "vial": vial, "reading": reading} for reading in readings]


def d6021(readings=(500, 400, 320), *, standard=(1000, 800, 640), vial=None, more=(), **keys):
    injections = [*extractions("calibration", "V1", standard), *extractions("sample", "V2", readings), *more]
    usual = {
        "standards": {"CAL": {"components": {"H2S": 10}}},
        "samples": {"S1": {"container": "bottle", "collected_at": at(hours=-9), "received_at": at(hours=-5)}},
        "vials": {"V1": {"volume_ml": 60}, "V2": vial or {"specimen_g": 0.5}, "V3": {"specimen_g": 0.25}},
    }
    return document("D6021", injections, **{**usual, **keys})


def x1(first=None, second=None, *, hours=50, **keys):
    gas = {"H2S": 8.0, "CS2": 2.0, 7.4: 0.5}
    injections = [*shots(3, "calibration", {"H2S": 10}, analysis=1), *(first or shots(3, "sample", gas, analysis=1))]
    later = [
        *shots(3, "calibration", {"H2S": 10}, 0.9, analysis=2),
        *(shots(3, "sample", gas, 0.9, analysis=2) if second is None else second),
    ]
    start = 20 * (len(injections) - 1) - 60
    injections += [{**injection, "at": at(hours=hours, minutes=start + 20 * n)} for n, injection in enumerate(later)]
    reference = {"CAL": {"components": {"H2S": 10}, "cylinder_number": "FF-1", "batch": "B7"}}
    return document("D5504-X1", injections, **{"standards": reference, **keys})


def result_of(run_document):
    return evaluate(parse_run(run_document)).result


def checks(result, rule, **subject):
    wanted = {"rule": rule, **subject}
    return [check for check in result["checks"] if all(check.get(key) == value for key, value in wanted.items())]


def check(result, rule, **subject):
    (only,) = checks(result, rule, **subject)
    return only


def breached(result):
    """The rules that failed or warned."""
    return {check["rule"] for check in result["checks"] if check["status"] in ("fail", "warn")}


def component(result, code, sample="S1"):
    return result["samples"][sample]["components"][code]
