from apps.certificates import stated
from gcsulfur.results import FLAGS


def test_every_flag_of_an_evaluation_has_a_mark_of_its_own():
    known = stated.qualifiers()
    assert FLAGS.keys() <= known.keys()
    assert len({qualifier.mark for qualifier in known.values()}) == len(known)


def test_a_names_prefix_stays_small():
    names = ("t-butyl mercaptan", "2-methylthiophene", "di-n-propyl sulfide", "thiophene")
    printed = [stated.name_of({"key": "", "name": name}) for name in names]
    assert printed == ["t-Butyl mercaptan", "2-Methylthiophene", "Di-n-propyl sulfide", "Thiophene"]
