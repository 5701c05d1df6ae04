"""Celery's queue in an SQLite file, for an installation without Redis."""

from kombu.transport import sqlalchemy


class Channel(sqlalchemy.Channel):
    def close(self) -> None:
        """Kombu leaves the session to the garbage collector, and its pool has only 15 to give."""
        try:
            super().close()
        finally:
            if self._session is not None:
                self._session.close()


class Transport(sqlalchemy.Transport):
    Channel = Channel
