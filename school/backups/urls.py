from django.urls import path

from school.access import administrator
from school.backups import views

urlpatterns = [
    path("backups/", administrator(views.backups), name="backups"),
    path("backups/new/", administrator(views.download_new), name="new_backup"),
    path("backups/<slug:backup>/", administrator(views.confirm), name="backup"),
    path("backups/<slug:backup>/file/", administrator(views.download), name="backup_file"),
]
