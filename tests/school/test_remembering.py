from django.utils import translation

from school import bridge, models
from school.access import the_school
from school.remembering import remembering
from tests.support.czech_schools import varied


def test_it_works_once_for_equal_arguments_in_a_language_and_keeps_only_so_many():
    asked = []

    @remembering(2)
    def total(numbers):
        asked.append(numbers)
        return sum(numbers)

    assert [total([1, 2]), total([1, 2]), total([4]), total([5]), total([1, 2])] == [3, 3, 4, 5, 3]
    with translation.override("cs"):
        total([5])
    assert asked == [[1, 2], [4], [5], [1, 2], [5]]


def test_a_year_is_read_as_it_is_stored_even_at_the_same_revision(db):
    """As after a restore."""
    year = bridge.create_year(the_school(), varied(), "This year")
    assert bridge.to_school(year) == varied()
    models.Teacher.objects.update(tags=["other"])
    assert {teacher.tags for teacher in bridge.to_school(year).teachers} == {("other",)}
