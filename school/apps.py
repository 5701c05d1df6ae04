from importlib import import_module

from django.apps import AppConfig
from django.core.signals import request_finished
from django.db.models.signals import pre_migrate
from django.utils import translation

from solver import language


def _forget_language(**signal: object) -> None:
    """Django leaves a request's language active for whatever its thread does next."""
    translation.deactivate()


def _back_up_first(plan: list[object] | None = None, **signal: object) -> None:
    from school.backups.automatic import before_migrating

    before_migrating(has_work=bool(plan))


class SchoolConfig(AppConfig):
    name = "school"
    default_auto_field = "django.db.models.BigAutoField"

    def ready(self) -> None:
        # Tasks are sent through whichever Celery app exists by then.
        import_module("school.celery")
        language.follow(translation.get_language)
        request_finished.connect(_forget_language)
        pre_migrate.connect(_back_up_first, sender=self)
