from django.urls import include, path

from school.access import administrator, anyone, owners, viewers
from school.members import administration, joining, people

of_a_school = [
    path("", viewers(people.open_school), name="school"),
    path("people/", owners(people.people), name="people"),
    path("people/<int:user_id>/", owners(people.member), name="member"),
    path("people/<int:user_id>/remove/", owners(people.remove), name="remove_member"),
    path("people/<int:user_id>/reset/", owners(people.reset), name="reset_member"),
    path(
        "invitations/<int:invitation_id>/revoke/",
        owners(people.revoke_invitation),
        name="revoke_invitation",
    ),
    path("rename/", administrator(administration.rename_school), name="rename_school"),
    path("delete/", administrator(administration.delete_school), name="delete_school"),
]
of_an_account = [
    path("", administrator(administration.account), name="account"),
    path("reset/", administrator(administration.reset), name="reset_account"),
    path("delete/", administrator(administration.delete_account), name="delete_account"),
]
urlpatterns = [
    path("schools/", administrator(administration.overview), name="administration"),
    path("schools/<int:school_id>/", include(of_a_school)),
    path("accounts/<int:user_id>/", include(of_an_account)),
    path("invitation/<slug:secret>/", anyone(joining.invitation), name="invitation"),
    path("reset/<slug:secret>/", anyone(joining.password_reset), name="password_reset"),
]
