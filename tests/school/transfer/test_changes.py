from dataclasses import fields, replace

from school.bridge import TABLES
from school.transfer.changes import LABELS, compare, fingerprint
from solver.model.school import Course, Day, Rule, School, SchoolClass, Subject, Teacher, Week

SCHOOL = School(
    "School",
    Week((Day("Monday", 4), Day("Tuesday", 4))),
    (Subject("Maths"),),
    (Teacher("T1"), Teacher("T2")),
    (SchoolClass("1A"),),
    courses=(Course("m", "Maths", ("1A",), (1, 1), ("T1",)),),
    rules=(Rule("no_teacher_gaps", must=False, weight=2), Rule("max_afternoons", {"most": 3})),
)


def differences(**changed):
    changes = compare(SCHOOL, replace(SCHOOL, **changed))
    return {c.title: (c.added, c.changed, c.removed) for c in changes if c.any}


def test_rows_are_added_changed_and_removed():
    assert differences(
        teachers=(Teacher("T1", max_lessons=20), Teacher("T3")),
        courses=(replace(SCHOOL.courses[0], lessons=(2, 1)),),
    ) == {
        "Teachers": (["T3"], ["T1: most lessons none → 20"], ["T2"]),
        "Courses": ([], ["1A Maths: lessons 1+1 → 2+1"], []),
    }


def test_the_week_and_the_order_count_as_changes():
    week = Week((Day("Monday", 4), Day("Tuesday", 5)))
    assert differences(week=week, teachers=SCHOOL.teachers[::-1]) == {
        "General": ([], ["2 days of 4 periods → 2 days of 4 to 5 periods"], []),
        "Teachers": ([], ["Their order"], []),
    }


def test_a_rule_is_the_same_however_its_defaults_are_spelt():
    gaps = Rule("no_teacher_gaps", {"teachers": ()}, must=False, weight=2.0)
    assert differences(rules=(gaps, SCHOOL.rules[1])) == {}


def test_rules_are_told_by_their_sentences_and_may_be_there_twice():
    gaps = SCHOOL.rules[0]
    [(added, changed, removed)] = differences(rules=(replace(gaps, weight=5), gaps)).values()
    assert added == ["Teachers have no gaps in their day"]
    assert changed == ["Teachers have no gaps in their day: weight 2 → 5"]
    assert len(removed) == 1 and "3 afternoons" in removed[0]


def test_the_fingerprint_ignores_how_numbers_are_spelt():
    rules = (replace(SCHOOL.rules[0], weight=2.0), SCHOOL.rules[1])
    assert fingerprint(replace(SCHOOL, rules=rules)) == fingerprint(SCHOOL)
    assert fingerprint(replace(SCHOOL, rules=rules[:1])) != fingerprint(SCHOOL)


def test_every_field_that_can_change_has_a_label():
    names = {field.name for _, record in TABLES.values() for field in fields(record)}
    assert names - {"key", "kind", "values"} == LABELS.keys()  # these three make it another row
