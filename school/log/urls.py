from django.urls import path

from school.access import editors
from school.log import views

urlpatterns = [
    path("log/", editors(views.log), name="log"),
    path("log/<int:entry_id>/", editors(views.log_entry), name="log_entry"),
]
