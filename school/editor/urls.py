from django.urls import URLPattern, URLResolver, include, path

from school.access import editors
from school.editor import views

of_a_grid = [
    path("", editors(views.page), name="editor_grid"),
    path("slots/", editors(views.slots)),
    path("picks/", editors(views.picks)),
    path("ways/", editors(views.ways)),
    path("change/", editors(views.change)),
]
of_a_run: list[URLPattern | URLResolver] = [
    path("", editors(views.first_page), name="editor"),
    path("new/", editors(views.new_draft), name="edit_run"),
    path("<slug:view>/<int:number>/", include(of_a_grid)),
]
urlpatterns = [path("years/<int:year_id>/timetables/<int:run_id>/edit/", include(of_a_run))]
