import pytest

from gcsulfur.diagnosis import diagnose


def checks(rule, good, **values):
    return [
        {"rule": rule, "compound": code, "value": value, "status": "pass" if good[0] <= value <= good[1] else "fail"}
        for code, value in values.items()
    ]


def equimolar(**values):
    return checks("equimolar", (-5, 5), **values)


def spike(**values):
    return checks("spike", (90, 110), **values)


def closing(**values):
    return checks("check_standard", (-10, 10), **values)


AGREE, DISAGREE = checks("duplicate", (0, 10), H2S=1), checks("duplicate", (0, 10), H2S=30)
UNEVEN = equimolar(COS=1, MeSH=2, DMS=14, THT=22)
METHANE = [{"rule": "methane_breakthrough", "status": "warn"}]


@pytest.mark.parametrize(
    ("found", "causes"),
    [
        (AGREE + UNEVEN + spike(H2S=70, DMS=72), ["ceramic_tubes"]),
        (DISAGREE + UNEVEN + spike(H2S=70, DMS=72), []),
        (AGREE + UNEVEN + [{"rule": "spike", "status": "fail", "value": None}], []),
        (checks("blank", (0, 10), DMDS=40), ["injection_valve"]),
        (checks("blank", (0, 10), H2S=40), []),
        (closing(H2S=18, MeSH=12, COS=1, DMS=0), ["reactive_loss"]),
        (closing(H2S=-18, COS=1), []),
        (closing(H2S=18), []),
        (equimolar(MeSH=-3, COS=-15, DMS=-16), ["reactive_loss"]),
        (equimolar(MeSH=12, COS=0, DMS=1), ["reactive_loss"]),
        (equimolar(MeSH=15, COS=15, DMS=16), []),
        (AGREE + equimolar(COS=-15, DMS=-16) + spike(H2S=70, DMS=99), ["reactive_loss"]),
        (closing(H2S=18, COS=17, DMS=19), ["combustion_zone"]),
        (closing(H2S=1, COS=1) + spike(H2S=70, COS=75), ["matrix_interference"]),
        (METHANE + spike(H2S=70, COS=75), ["rich_flame"]),
        (AGREE + equimolar(COS=1) + spike(H2S=99) + closing(H2S=1), []),
    ],
)
def test_a_cause_is_named_only_when_its_whole_pattern_is_there(found, causes):
    assert [diagnosis.cause for diagnosis in diagnose(found, method="D5504")] == causes


def test_a_flame_photometric_run_is_read_against_its_own_reference_and_has_no_combustion_zone():
    assert diagnose(equimolar(H2S=20), method="D6228")[0].cause == "reactive_loss"
    assert not diagnose(closing(H2S=18, COS=17), method="D6228")
