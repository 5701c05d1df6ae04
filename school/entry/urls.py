from django.urls import URLPattern, include, path

from school.access import anyone, editors, logged_in, owners, viewers
from school.bridge import TABLES
from school.entry import (
    grid_views,
    home,
    proposal_views,
    row_views,
    rule_views,
    teacher_views,
    years,
)
from school.entry.tables import LISTS, Table


def _routes_of(table: Table) -> list[URLPattern]:
    name, given = table.name, {"table": table}
    one = TABLES[name][0]._meta.model_name
    routes = [
        path(f"{name}/", viewers(row_views.list_rows), given, name),
        path(f"{name}/new/", editors(row_views.edit_row), given, table.new_route),
        path(f"{name}/<int:pk>/", viewers(row_views.edit_row), given, one),
        path(f"{name}/delete/", editors(row_views.delete_rows), given),
    ]
    if table.several_route:
        routes.append(
            path(f"{name}/several/", editors(row_views.add_several), given, table.several_route)
        )
    return routes


in_a_year = [
    path("", viewers(home.home), name="year"),
    path("rename/", editors(years.rename_year), name="rename_year"),
    path("delete/", owners(years.delete_year), name="delete_year"),
    path("week/", viewers(grid_views.week), name="week"),
    path("week/lunch/", viewers(grid_views.lunch), name="lunch"),
    path("curriculum/", viewers(grid_views.curriculum), name="curriculum"),
    path(
        "curriculum/teachers/",
        viewers(grid_views.curriculum),
        {"teachers": True},
        "curriculum_teachers",
    ),
    path("availability/", viewers(grid_views.availability), name="availability"),
    path("availability/links/", editors(proposal_views.links), name="teacher_links"),
    path("availability/proposals/", editors(proposal_views.proposals), name="proposals"),
    path("availability/proposals/decide/", editors(proposal_views.decide), name="decide_proposal"),
    path("classes/divide/", editors(row_views.divide), name="divide"),
    path("courses/option-block/", editors(row_views.option_block), name="option_block"),
    *(route for table in LISTS for route in _routes_of(table)),
    path("rules/", viewers(rule_views.rules), name="rules"),
    path("rules/new/", editors(rule_views.kinds), name="rule_kinds"),
    path("rules/new/<slug:kind>/", editors(rule_views.edit_rule), name="new_rule"),
    path("rules/<int:pk>/", viewers(rule_views.edit_rule), name="rule"),
    path("rules/<int:pk>/switch/", editors(rule_views.switch_rule), name="switch_rule"),
]

urlpatterns = [
    path("", logged_in(years.start), name="home"),
    path("teacher/<slug:token>/", anyone(teacher_views.propose), name="propose"),
    path("years/", viewers(years.years), name="years"),
    path("years/new/", editors(years.new_year), name="new_year"),
    path("years/demo/", editors(years.demo), name="demo"),
    path("years/<int:year_id>/", include(in_a_year)),
]
