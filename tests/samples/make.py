"""Stores a sample of the database, the backup and the .json, as this release writes them.

    python -m tests.samples.make

Run it after adding a migration. The samples go in a folder named by the format version. Those of
a released version never change: every later version must open them whole.
"""

import gzip
from dataclasses import replace
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.installation import installation
from solver import solve
from solver.formats import files
from solver.model.school import Subject

SAMPLES = Path(__file__).parent
DATABASE, BACKUP, DOCUMENT = "chalkline.sqlite3.gz", "sample.backup", "school.json"
PASSWORD = "sample password"


def fill(school, timetable):
    """Put a row in every table. A new model needs one here."""
    from django.contrib.auth.hashers import PBKDF2PasswordHasher
    from django.contrib.auth.models import Group, Permission, User

    from school import bridge, models
    from school.editor import history
    from school.editor.desks import desk_of
    from school.editor.drafts import draft_from
    from school.entry.proposals import preferences_of
    from school.log import record
    from school.members import links
    from school.models.members import Role
    from school.publishing.actions import make_links, publish, save_calendar
    from school.runs.actions import store_timetable
    from school.transfer.actions import start_import

    password = PBKDF2PasswordHasher().encode(PASSWORD, "salt", iterations=10)  # quick to check
    admin = User.objects.create(username="admin", password=password, is_superuser=True)
    editor = User.objects.create(username="editor", password=password)
    group, permission = Group.objects.create(name="Group"), Permission.objects.earliest("pk")
    for holder in (group.permissions, editor.user_permissions):
        holder.add(permission)
    editor.groups.add(group)
    models.Preference.objects.create(user=editor, language="cs")

    owner, other = (models.School.objects.create(name=name) for name in (school.name, "Other"))
    models.Member.objects.create(school=owner, user=editor, role=Role.EDITOR)
    links.invite(admin, other, "Teacher A", Role.OWNER)
    links.offer_reset(admin, editor, None)

    # A subject is deleted, so that the last id that was given out is that of no row.
    earlier = replace(school, subjects=(*school.subjects, Subject("Dropped")))
    year = bridge.create_year(owner, earlier, "2026/27")
    bridge.replace_contents(year, school)
    record(editor, year, "Downloaded a backup", changes=[("Name", "<b>&\"'\n", "二 \\u0000")])

    run = store_timetable(year, school, timetable)
    with desk_of(draft_from(run)) as (draft, desk):
        history.record(draft, desk, lambda: "Pin", desk.timetable, [0], editor)
    version = publish(run, "Podzim", date(2020, 1, 6))
    save_calendar(year, terms=[["Pololetí", "2026-09-01", "2027-01-29"]])
    make_links(year, models.Link.SCHOOL, [0])
    make_links(year, "class", version.owner_ids["class"].values())

    teacher = models.Teacher.objects.filter(year=year).first()
    models.TeacherLink.objects.create(teacher=teacher)
    days = [day.name for day in school.week.days]
    before = preferences_of(bridge.Contents(year), teacher.name)
    wanted = before | {"never": [[0, 0]]}
    models.Proposal.objects.create(teacher=teacher, days=days, before=before, wanted=wanted)
    start_import(other, admin, None, {"every byte.csv": bytes(range(256))})


def main():
    with installation(), TemporaryDirectory() as scratch:
        from django.db import connection

        from school.backups import schema
        from school.backups.writing import save_backup
        from tests.support.czech_schools import varied

        school = varied()
        timetable = solve(school, time_limit=30, workers=1, first=True).timetable
        fill(school, timetable)
        folder = SAMPLES / str(schema.format_version(schema.known_migrations()))
        folder.mkdir(exist_ok=True)
        save_backup(folder / BACKUP)
        (folder / DOCUMENT).write_bytes(files.render(".json", school, timetable)[0])
        connection.cursor().execute("VACUUM INTO %s", [str(Path(scratch, "copy"))])
        (folder / DATABASE).write_bytes(gzip.compress(Path(scratch, "copy").read_bytes(), mtime=0))
    print(f"The samples are in {folder}")


if __name__ == "__main__":
    main()
