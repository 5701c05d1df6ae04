from django.urls import include, path

from school.access import viewers
from school.grids import views

of_a_timetable = [
    path("", viewers(views.first_grid), name="grids"),
    path("school/", viewers(views.whole_school), name="whole_school"),
    path("who-teaches-what/", viewers(views.staffing), name="staffing"),
    path("broken/<int:number>/", viewers(views.broken), name="broken"),
    path("timetable.csv", viewers(views.download), name="timetable_csv"),
    path("colours.css", viewers(views.stylesheet), name="timetable_css"),
    path("<slug:view>/", viewers(views.grid), name="grid"),
    path("<slug:view>/<int:number>/", viewers(views.grid), name="grid"),
]
urlpatterns = [
    path("years/<int:year_id>/timetables/", viewers(views.newest), name="timetable"),
    path("years/<int:year_id>/timetables/<int:run_id>/", include(of_a_timetable)),
]
