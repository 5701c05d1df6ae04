"""School years whose runs end in known ways."""

from django.db import connection
from django.urls import reverse

from school.access import the_school
from school.bridge import create_year
from school.runs.actions import store_timetable
from tests.support.run_schools import endless as endless
from tests.support.run_schools import small as small


def on_own_connection(function, *args):
    try:
        return function(*args)
    finally:
        connection.close()


def year_of(school):
    return create_year(the_school(), school, "This year")


def address(school, timetable):
    """Of the timetable's grids, once it is stored in a new year."""
    run = store_timetable(year_of(school), school, timetable)
    return reverse("grids", args=[run.year_id, run.pk])
