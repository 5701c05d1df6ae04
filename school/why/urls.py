from django.urls import path

from school.access import editors, viewers
from school.why import views

urlpatterns = [
    path("years/<int:year_id>/sums/<slug:page>/<int:pk>/", viewers(views.sums), name="sums"),
    path(
        "years/<int:year_id>/runs/<int:run_id>/apply/<int:number>/",
        editors(views.apply_change),
        name="apply_change",
    ),
]
