"""The process that upgrades a backup. Its data folder is a scratch one: see `upgrading`."""

import sys

from django.conf import settings
from django.core.management.sql import emit_post_migrate_signal
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor

from school.backups import schema
from school.backups.loading import replace_rows
from school.backups.reading import Backup
from school.backups.upgrading import BAD_INPUT, NEW, OLD
from school.backups.writing import save_backup
from school.hosting.startup import load_django
from solver import language
from solver.errors import InputError


def upgrade(name: str) -> None:
    with (settings.DATA_DIR / OLD).open("rb") as file:
        backup = Backup(file, name)
        _apply(backup.migrations)
        with transaction.atomic():
            replace_rows(backup)
    _apply(schema.known_migrations())
    emit_post_migrate_signal(0, False, connection.alias)
    save_backup(settings.DATA_DIR / NEW)


def _apply(migrations: schema.Migrations) -> None:
    executor = MigrationExecutor(connection)
    wanted = executor.migration_plan(executor.loader.graph.leaf_nodes())
    plan = [step for step in wanted if (step[0].app_label, step[0].name) in migrations]
    executor.migrate([], plan=plan)


if __name__ == "__main__":
    load_django()
    language.use(sys.argv[2])
    try:
        upgrade(sys.argv[1])
    except InputError as error:
        print(error)
        sys.exit(BAD_INPUT)
