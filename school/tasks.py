"""The worker's tasks. Each carries only an id, so it may be lost or delivered twice."""

from school.celery import app, shutting_down
from school.runs.helping import help_with
from school.runs.working import work_on


@app.task
def generate(run_id: int) -> None:
    work_on(run_id, shutting_down.is_set)


@app.task
def assist(helper_id: int) -> None:
    help_with(helper_id, shutting_down.is_set)
