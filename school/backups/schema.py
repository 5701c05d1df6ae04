"""The tables as a set of migrations leaves them, and the format version that follows from it.

Tables are taken from the migrations, not from the models. So a new model is never forgotten, and
a database can be backed up while it still has the tables of an older release.
"""

from functools import cache
from typing import Any

from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

Migrations = frozenset[tuple[str, str]]  # each is an app and a name
Table = Any  # a model as it was at some migration

# What means nothing a moment later. Besides, whoever holds a session is logged in.
PASSING = frozenset({"django_session", "school_helper", "school_loginfailure"})


@cache
def _loader() -> MigrationLoader:
    return MigrationLoader(None)


def known_migrations() -> Migrations:
    return frozenset(_loader().graph.nodes)


def applied_migrations() -> Migrations:
    return frozenset(MigrationRecorder(connection).applied_migrations())


def format_version(migrations: Migrations) -> int:
    """A database's format version is the number of Chalkline's own migrations that it has had."""
    return sum(app == "school" for app, _ in migrations)


def is_whole(migrations: Migrations) -> bool:
    """Whether a database can be in this state: none of them lacks one that it depends on."""
    nodes = _loader().graph.node_map
    return all(parent.key in migrations for key in migrations for parent in nodes[key].parents)


@cache
def tables_at(migrations: Migrations) -> dict[str, Table]:
    """By their names in the database."""
    models = _loader().project_state(sorted(migrations)).apps.get_models(include_auto_created=True)
    stored = (model for model in models if model._meta.managed and not model._meta.proxy)
    return dict(sorted((model._meta.db_table, model) for model in stored))


def backed_up(migrations: Migrations) -> dict[str, Table]:
    return {name: table for name, table in tables_at(migrations).items() if name not in PASSING}


def fields_of(table: Table) -> list[Any]:
    return list(table._meta.local_concrete_fields)
