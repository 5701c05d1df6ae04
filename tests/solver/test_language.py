import os
import re
import subprocess
import sys
from dataclasses import replace

import pytest
from django.utils import translation

from solver import Status, Timetable, check, language, solve
from solver.building import Builder
from solver.catalogue import DEFINITIONS, amounts
from solver.catalogue.sentences import Wording, listed
from solver.language import _, speaking
from solver.model.school import Rule
from solver.search.counting import count
from solver.search.diagnosis.loosening import Loosening
from tests.solver.formats.random_schools import Maker
from tests.support.impossible import lesni, lesni_cases

ENGLISH = re.compile(r"\b(and|or|the|of|in|with|most|least|has|have|periods?|lessons?|tagged)\b")


@pytest.fixture
def czech():
    with speaking("cs"):
        yield


def test_the_solver_follows_django_unless_told_otherwise():
    with translation.override("cs"):
        assert _("Lunch") == "Oběd"
        with speaking(language.ENGLISH):
            assert _("Lunch") == "Lunch"
        assert (_(""), translation.gettext("Lunch")) == ("", "Oběd")
    with translation.override("de"):
        assert (language.current(), _("Lunch")) == (language.ENGLISH, "Lunch")


@pytest.mark.parametrize(("asked", "lunch"), [("cs_CZ.UTF-8", "Oběd"), ("C", "Lunch")])
def test_without_django_the_terminal_decides(asked, lunch):
    script = "from solver.language import _; print(_('Lunch'))"
    environment = os.environ | {"LANGUAGE": "", "LC_ALL": asked, "PYTHONUTF8": "1"}
    printed = subprocess.check_output([sys.executable, "-c", script], env=environment)
    assert printed.decode().strip() == lunch


def test_czech_has_three_plurals_and_a_decimal_comma(czech):
    assert [amounts.classes(count) for count in (0, 1, 2, 4, 5, 22, 1.5)] == [
        "0 tříd", "1 třídu", "2 třídy", "4 třídy", "5 tříd", "22 tříd", "1,5 třídy",
    ]  # fmt: skip
    assert listed("ABCDEFG", 3) == "A, B a 5 dalších"


@pytest.mark.parametrize(
    ("kind", "values", "sentence"),
    [
        ("teacher_max_daily", {"most": 1}, "Vyučující učí nejvýše 1 hodinu denně"),
        ("teacher_max_daily", {"teachers": ["van T"]}, "van T učí nejvýše 6 hodin denně"),
        (
            "pupils_max_gaps_daily",
            {"pupils": ["1.A"], "most": 2},
            "Žáci 1.A mají nejvýše 2 okna denně",
        ),
        ("lunch", {"periods": [4, 5, 6]}, "Žáci obědvají každý den během 5.–7. hodiny"),
        ("never_together", {"subjects": ["A"]}, "Hodiny v předmětu A nikdy neprobíhají současně"),
        (
            "never_together",
            {"subjects": ["A", "B"]},
            "Hodiny v předmětech A a B nikdy neprobíhají současně",
        ),
        ("pupils_max_changes_daily", {}, "Žáci mění budovu nejvýše jednou denně"),
        (
            "limit_workload",
            {"teachers": ["T1"], "least": 2, "most": 5},
            "T1: pracovní zátěž je 2 až 5",
        ),
    ],
)
def test_a_rule_in_czech(czech, kind, values, sentence):
    assert Wording(lesni()).sentence(Rule(kind, values)) == sentence


def without_names(text, school):
    names = (item.name for table in (school.subjects, school.rooms) for item in table)
    for name in sorted(names, key=len, reverse=True):
        text = text.replace(name, "X")
    return text


def test_no_sum_or_offer_has_english_left(czech):
    texts = []
    for case in lesni_cases().values():
        loosening, sums = Loosening(case.school), count(Builder(case.school))
        about = [item for reason in sums for item in reason.about]
        ladders = [
            [loosening.as_wish(case.rule)],
            *loosening.numbers(case.rule),
            *loosening.figures({"teacher_loads", "max_afternoons"}, about),
            *loosening.fewer_lessons({item.name for item in about}),
        ]
        said = [*sums, *(change for ladder in ladders for change in ladder[:1])]
        texts += [without_names(each.text, case.school) for each in said]
    assert len(texts) > 40
    assert [text for text in texts if ENGLISH.search(text)] == []


def test_the_threads_of_a_search_speak_its_language(czech):
    result = solve(lesni_cases()["canteen for two"].school, time_limit=60, workers=1)
    assert result.status is Status.INFEASIBLE
    assert result.explanation.changes[0].text == "Pustit do jídelny 3 třídy najednou (nyní 2)."


@pytest.mark.parametrize("seed", range(8))
def test_every_rule_says_in_czech_all_that_it_says_in_english(seed):
    maker = Maker(seed)
    wording = Wording(maker.school())
    for kind in DEFINITIONS:
        rule = maker.rule(kind)
        others = ({p.name: maker.value(p)} for p in DEFINITIONS[kind].params)
        rules = [rule, *(replace(rule, values={**rule.values, **other}) for other in others)]
        english = [wording.sentence(each) for each in rules]
        with speaking("cs"):
            czech = [wording.sentence(each) for each in rules]
        assert [text for text in czech if ENGLISH.search(text) or "{" in text] == []
        assert len(set(czech)) >= len(set(english)), english


def test_a_violation_has_its_two_halves_in_any_language(czech):
    first = check(lesni(), Timetable(())).violations[0]
    assert (first.sentence, first.where) == ("Každá hodina je v rozvrhu", "nesplněno: 1.A Czech")
    assert first.text == f"{first.sentence} – {first.where}"
