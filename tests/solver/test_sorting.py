from random import Random

import pytest

from solver.language import speaking
from solver.sorting import name_key


@pytest.mark.parametrize(
    ("code", "names"),
    [
        ("en", ["1.A", "2.A", "2.B", "10.A", "Gym", "room 9", "Room 10", "Room 10b"]),
        ("en", ["Cena", "Chata", "Cukr", "Čaj", "Dub", "Éra", "Eso", "Łan", "Les"]),
        ("cs", ["Cena", "Cukr", "Čaj", "Ďas", "Dub", "Hudba", "CHATA", "Chemie", "Ikona"]),
        ("cs", ["rada", "ráda", "rady", "ruka", "řada", "sůl", "šum", "zub", "žena"]),
        ("cs", ["", "T02", "T2", "T10", "T" + "9" * 5000]),
    ],
)
def test_names_sort_as_people_expect(code, names):
    with speaking(code):
        assert sorted(Random(1).sample(names, len(names)), key=name_key) == names


def test_an_accent_typed_on_its_own_sorts_like_the_letter():
    assert sorted(["Dub", "C\u030caj", "Cukr"], key=name_key) == ["Cukr", "C\u030caj", "Dub"]


def test_any_names_have_one_order():
    random = Random(2)
    names = [
        "".join(random.choices("aAčcH h.019²٣\n中", k=random.randrange(5))) for _ in range(500)
    ]
    assert sorted(names, key=name_key) == sorted(random.sample(names, len(names)), key=name_key)
