"""Ways to put an installation in trouble at a chosen moment."""

import errno
import os
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager

import pytest
from celery import Celery

from tests.support.installation import OnSQLite
from tests.support.tools import wait_until

SPILL = 4_000_000  # bytes; more than SQLite's cache holds, so they reach its log uncommitted


def kill_the_server_in(site, request, table, *, with_children):
    """Kill it when `request` has written its rows and comes to update `table`."""
    stall = _stalled_sqlite if isinstance(site, OnSQLite) else _stalled_postgresql
    with ThreadPoolExecutor(1) as pool, stall(site, table) as is_stalled:
        answer = pool.submit(request)
        wait_until(lambda: answer.done() or is_stalled(), "the transaction to be half done")
        assert not answer.done(), answer.result()
        orphans = site.kill("web", with_children=with_children)
        with pytest.raises(OSError):
            answer.result()
    return orphans


@contextmanager
def _stalled_sqlite(site, table):
    log = site.folder / "chalkline.sqlite3-wal"
    site.sql("CREATE TABLE stall (filling)")
    site.sql("""CREATE VIEW for_ever AS
                WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i FROM n""")
    site.sql(f"""CREATE TRIGGER stall BEFORE UPDATE ON {table} BEGIN
                 INSERT INTO stall VALUES (zeroblob({3 * SPILL}));
                 SELECT max(i) FROM for_ever; END""")
    site.sql("PRAGMA wal_checkpoint(TRUNCATE)")
    yield lambda: log.stat().st_size > 2 * SPILL
    for made in ("TRIGGER stall", "VIEW for_ever", "TABLE stall"):
        site.sql(f"DROP {made}")


@contextmanager
def _stalled_postgresql(site, table):
    with site.connect() as holder, holder.transaction():
        holder.execute(f"LOCK TABLE {table} IN SHARE MODE")
        waits = f"SELECT 1 FROM pg_locks WHERE NOT granted AND relation = '{table}'::regclass"
        yield lambda: site.sql(waits)


@contextmanager
def broker_stopped(site):
    """SQLite's broker is a file. It stops answering while somebody else holds it."""
    if isinstance(site, OnSQLite):
        with closing(sqlite3.connect(site.folder / "broker.sqlite3", timeout=60)) as holder:
            holder.execute("BEGIN EXCLUSIVE")
            yield
    else:
        site.programs["redis"].stop()
        try:
            yield
        finally:
            site.start("redis")


@contextmanager
def disk_full(site):
    if not os.path.ismount(site.disk):
        pytest.skip("a small disk of its own cannot be mounted, which takes root")
    if isinstance(site, OnSQLite):
        site.sql("PRAGMA wal_checkpoint(TRUNCATE)")  # or writes would reuse the log's old pages
    else:  # a fresh log segment, or PostgreSQL might happen to need one and shut down
        site.sql("SELECT pg_switch_wal()")
        site.sql("UPDATE auth_user SET email = email")
    ballast = site.disk / "ballast"
    try:
        with ballast.open("wb", buffering=0) as file, pytest.raises(OSError) as refusal:
            for _ in range(300):
                file.write(bytes(2**20))
        assert refusal.value.errno == errno.ENOSPC
        yield
    finally:
        ballast.unlink()


def deliver(site, run_id):
    """Put the run's task into the installation's own queue."""
    url = site.environment.get("REDIS_URL") or f"sqla+sqlite:///{site.folder}/broker.sqlite3"
    with Celery(set_as_current=False) as app, app.connection_for_write(url) as broker:
        app.send_task("school.tasks.generate", [run_id], connection=broker, ignore_result=True)
