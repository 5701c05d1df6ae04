from django.urls import URLPattern, URLResolver, include, path

from school.access import anyone, editors, viewers
from school.publishing import link_views, public, views

of_a_version = [
    path("", viewers(views.version), name="version"),
    path("colours.css", viewers(views.colours), name="version_css"),
    path("files/<str:file>", viewers(views.version_file), name="version_file"),
    path("go-back/", editors(views.go_back), name="go_back"),
    path("withdraw/", editors(views.withdraw), name="withdraw"),
    path("<slug:view>/<int:owner_id>/", viewers(views.version), name="version"),
]
of_a_year: list[URLPattern | URLResolver] = [
    path("", viewers(views.versions), name="publishing"),
    path("new/<int:run_id>/", editors(views.publish), name="publish"),
    path("<int:number>/", include(of_a_version)),
    path("dates/", viewers(views.dates), name="dates"),
    path("links/", editors(link_views.links), name="links"),
    path("links.xlsx", editors(link_views.download), name="links_file"),
    path("links/<slug:view>/", editors(link_views.make), name="make_links"),
    path("links/<slug:token>/revoke/", editors(link_views.revoke), name="revoke"),
]
# People keep these addresses in bookmarks and calendars: they must never change.
of_a_link = [
    path("", anyone(public.page), name="shared"),
    path("colours.css", anyone(public.colours)),
    path("timetable.pdf", anyone(public.pdf)),
    path("calendar.ics", anyone(public.feed)),
]
urlpatterns = [
    path("years/<int:year_id>/published/", include(of_a_year)),
    path("years/<int:year_id>/timetables/<int:run_id>/files/<str:file>", viewers(views.run_file)),
    path("t/<slug:token>/", include(of_a_link)),
    path("t/<slug:token>/<slug:view>/<int:owner_id>/", include(of_a_link)),
]
