"""The daily backups, and their thinning."""

from datetime import UTC, datetime, timedelta

from django.utils import timezone

from school.backups import automatic, folder
from school.backups.folder import Kept, Kind
from tests.support.backups import opened

START = datetime(2030, 1, 1, 12, tzinfo=UTC)


def test_there_is_one_backup_a_day_and_only_ours_are_thinned(filled, monkeypatch):
    folder.location().mkdir()
    (mine := folder.location() / "mine.backup").write_text("kept by hand")
    for day in range(11):
        monkeypatch.setattr(timezone, "now", lambda day=day: START + timedelta(days=day))
        made = automatic.make_daily_backup()
        assert automatic.make_daily_backup() is None
    assert [kept.made.day for kept in folder.all_kept()] == [11, 10, 9, 8, 7, 6, 5, 1]
    assert opened(made.path.read_bytes()).values("auth_user", "username") == ["admin", "editor"]
    assert made.path.stat().st_mode & 0o077 == 0
    assert mine.exists()


def test_a_new_installation_has_nothing_to_back_up(db):
    assert automatic.make_daily_backup() is None


def test_a_failure_is_shown_until_a_backup_is_made(filled, admin_client):
    folder.location().write_text("in the way")
    assert automatic.make_daily_backup() is None
    assert "backup could not be made" in admin_client.get("/backups/").text
    folder.location().unlink()
    assert automatic.make_daily_backup()
    assert "backup could not be made" not in admin_client.get("/backups/").text


def test_thinning_keeps_a_year_in_few_files():
    kept = set()
    for day in range(800):
        kept.add(newest := Kept(START + timedelta(days=day), Kind.DAILY))
        kept -= folder.to_thin(kept)
        ages = sorted((newest.made - one.made).days for one in kept)
        assert ages[:7] == list(range(min(7, day + 1)))
        assert len(ages) <= 24 and ages[-1] >= min(day, 330)
        assert all(older - newer <= 31 for newer, older in zip(ages, ages[1:], strict=False))


def test_a_long_pause_or_a_failing_upgrade_pushes_nothing_out():
    week = {Kept(START + timedelta(days=day), Kind.DAILY) for day in range(6)}
    assert not folder.to_thin({*week, Kept(START + timedelta(days=4000), Kind.DAILY)})
    tries = [Kept(START + timedelta(minutes=n), Kind.BEFORE_UPGRADE) for n in range(50)]
    assert folder.to_thin([*week, *tries]) == set(tries[1:-3])
