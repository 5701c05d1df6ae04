import pytest
from django.contrib.auth.models import User
from django.test import Client

from school.hosting import accounts

pytestmark = pytest.mark.django_db

PASSWORD = "chalk and slate"
FORM = {"username": "admin", "password1": PASSWORD, "password2": PASSWORD}


@pytest.fixture(autouse=True)
def own_data_folder(settings, tmp_path):
    settings.DATA_DIR = tmp_path


@pytest.fixture
def admin():
    return User.objects.create_user("admin", password=PASSWORD)


def test_a_stranger_is_sent_to_log_in_and_then_back(client, admin):
    response = client.get("/password/")
    assert response.url == "/login/?next=/password/"
    response = client.post(response.url, {"username": "admin", "password": PASSWORD})
    assert response.url == "/password/"


def test_logging_in_never_leads_to_another_site(client, admin):
    form = {"username": "admin", "password": PASSWORD, "next": "https://example.org/"}
    assert client.post("/login/", form).url == "/"


def test_a_live_part_of_a_page_reloads_the_whole_page_when_the_login_has_lapsed(client):
    response = client.get("/password/", headers={"HX-Request": "true"})
    assert (response.headers["HX-Refresh"], response.content) == ("true", b"")


def test_a_wrong_password_keeps_the_username(client, admin):
    response = client.post("/login/", {"username": "admin", "password": "wrong"})
    assert "The username or the password is wrong" in response.text
    assert 'value="admin"' in response.text
    assert "_auth_user_id" not in client.session


def test_logging_out_takes_a_post(client, admin):
    client.force_login(admin)
    assert client.get("/logout/").status_code == 405
    assert client.post("/logout/").url == "/login/"
    assert "_auth_user_id" not in client.session
    assert client.post("/logout/").url == "/login/"


def test_a_new_password_keeps_this_login_and_ends_the_others(client, admin):
    elsewhere = Client()
    elsewhere.force_login(admin)
    client.force_login(admin)
    new = "board and duster"
    form = {"old_password": PASSWORD, "new_password1": new, "new_password2": new}
    assert "Your password has been changed" in client.post("/password/", form, follow=True).text
    assert User.objects.get().check_password(new)
    assert elsewhere.get("/password/").status_code == 302


def test_the_link_creates_the_first_admin_once(client, tmp_path):
    link = accounts.setup_path()
    assert client.post(link, FORM).url == "/"
    assert client.get("/password/").status_code == 200

    Client().post(link, FORM | {"username": "second"})
    assert list(User.objects.values_list("username", "is_superuser")) == [("admin", True)]
    assert accounts.setup_path() == ""

    User.objects.all().delete()
    assert Client().post(link, FORM).status_code == 404


def test_the_link_stays_the_same_until_it_is_used():
    assert accounts.setup_path() == accounts.setup_path()


@pytest.mark.parametrize("token", ["guess", "ž", "%20"])
@pytest.mark.parametrize("link_exists", [True, False])
def test_no_other_link_creates_an_admin(client, token, link_exists):
    if link_exists:
        accounts.setup_path()
    response = client.post(f"/setup/{token}/", FORM)
    assert response.status_code == 404
    assert "This link does not work" in response.text
    assert not User.objects.exists()


def test_whoever_reaches_the_port_first_is_not_shown_the_link(client):
    link = accounts.setup_path()
    page = client.get("/", follow=True).text
    assert "Chalkline has no admin yet" in page
    assert link.split("/")[2] not in page


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"password2": "something else"}, "didn’t match"),
        ({"password1": "password", "password2": "password"}, "too common"),
        ({"username": "two words"}, "Enter a valid username"),
    ],
)
def test_a_mistake_does_not_use_up_the_link(client, change, complaint):
    link = accounts.setup_path()
    assert complaint in client.post(link, FORM | change).text
    assert client.post(link, FORM).url == "/"


def test_of_two_forms_sent_at_once_only_one_counts(client, monkeypatch):
    link = accounts.setup_path()

    def let_the_other_through(form):
        monkeypatch.undo()
        Client().post(link, FORM | {"username": "quicker"})
        return form.is_valid()

    monkeypatch.setattr(accounts.NewAccountForm, "is_valid", let_the_other_through)
    client.post(link, FORM)
    assert [user.username for user in User.objects.all()] == ["quicker"]
    assert "_auth_user_id" not in client.session
