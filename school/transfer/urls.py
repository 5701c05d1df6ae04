from django.urls import path

from school.access import editors, viewers
from school.transfer import export_views, import_views

urlpatterns = [
    path("import/", editors(import_views.upload), name="import"),
    path("import/template/", editors(export_views.template), name="template"),
    path("import/<int:pk>/", editors(import_views.detail), name="import-detail"),
    path("import/<int:pk>/files/", editors(import_views.files), name="import-files"),
    path("import/<int:pk>/answer/", editors(import_views.answer), name="import-answer"),
    path("import/<int:pk>/confirm/", editors(import_views.confirm), name="import-confirm"),
    path("import/<int:pk>/discard/", editors(import_views.discard), name="import-discard"),
    path("import/<int:pk>/undo/", editors(import_views.undo), name="import-undo"),
    path("years/<int:year_id>/export/", viewers(export_views.export), name="export"),
]
