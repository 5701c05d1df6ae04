from django.urls import path

from school.access import editors, viewers
from school.changing import next_year_views, views

urlpatterns = [
    path("years/<int:year_id>/runs/<int:run_id>/repair/", editors(views.repair), name="repair"),
    path("years/<int:year_id>/compare/", viewers(views.compare_page), name="compare"),
    path("years/<int:year_id>/next/", editors(next_year_views.next_year), name="next_year"),
]
