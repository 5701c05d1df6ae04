from django.urls import include, path

handler400 = "school.hosting.troubles.bad_request"
handler500 = "school.hosting.troubles.server_error"

urlpatterns = [
    path("", include("school.hosting.urls")),
    path("", include("school.members.urls")),
    path("", include("school.entry.urls")),
    path("", include("school.log.urls")),
    path("", include("school.transfer.urls")),
    path("", include("school.runs.urls")),
    path("", include("school.why.urls")),
    path("", include("school.editor.urls")),
    path("", include("school.grids.urls")),
    path("", include("school.changing.urls")),
    path("", include("school.publishing.urls")),
    path("", include("school.backups.urls")),
]
