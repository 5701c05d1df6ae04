from django.urls import include, path

from school.access import editors, viewers
from school.runs import views

of_a_run = [
    path("", viewers(views.run_page), name="run"),
    path("stop/", editors(views.stop), name="stop_run"),
    path("go-on/", editors(views.go_on), name="go_on"),
    path("delete/", editors(views.delete), name="delete_run"),
]
urlpatterns = [
    path("years/<int:year_id>/runs/", viewers(views.generate), name="generate"),
    path("years/<int:year_id>/runs/<int:run_id>/", include(of_a_run)),
]
