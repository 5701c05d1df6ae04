"""One case: a damaged file must give a school that can be used, or an error that names the file."""

import re
import signal
from contextlib import contextmanager
from io import BytesIO
from random import Random

from solver import InputError, Timetable, check
from solver.catalogue.sentences import Wording
from solver.formats.files import read_timetables, read_upload, render
from solver.formats.upload import Upload
from solver.language import LANGUAGES, speaking
from tests.support.fuzzing.damage import in_files
from tests.support.fuzzing.samples import sample

HANG_SECONDS = 20  # of the processor's time, where a case takes milliseconds
NAMES_A_FILE = re.compile(
    r"\.(csv|txt|xlsx|xml)\b", re.IGNORECASE
)  # in a zip archive, or the school's
WRITTEN = 0.2  # of the schools that are read: writing takes longer than all the rest
ENDINGS = {".json": 30, ".csv": 40, ".fet": 15, ".xml": 14, ".xlsx": 1}


class Hang(BaseException):
    """No reader may catch it."""


def damaged(kind, seed, samples):
    """The sample and its damaged files. Each kind has so many `samples`."""
    random = Random(f"{kind} {seed}")
    sound = sample(kind, seed % samples)
    files = sound.files
    for _ in range(random.choice((1, 1, 1, 2, 3))):
        files = in_files(random, files)
    return sound, files


def run_case(kind, seed, samples, folder):
    """Whether the damaged files were read. Any fault is raised."""
    sound, files = damaged(kind, seed, samples)
    return is_read(kind, sound, files, folder, Random(seed))


def is_read(kind, sound, files, folder, random):
    with _hang_alarm(), speaking(random.choice(list(LANGUAGES))):
        try:
            found = _restore(files) if kind == "backup" else _read(sound, files, folder)
        except InputError as error:
            _assert_clear(error, files)
            return False
        if found:
            _use(*found, random)
        return True


def _read(sound, files, folder):
    if sound.school:
        [(name, data)] = files.items()
        (folder / name).write_bytes(data)
        return sound.school, read_timetables(folder / name, sound.school, sound.origin), None, None
    source = read_upload(upload := Upload.of(files))
    "".join((*source.notes, *source.unsupported)).encode()
    return source.school, source.timetables, source, upload


def _restore(files):
    from django.db import transaction

    from school.backups.loading import replace_rows
    from school.backups.reading import Backup

    [(name, data)] = files.items()
    with transaction.atomic():
        replace_rows(Backup(BytesIO(data), name))
        transaction.set_rollback(True)


def _use(school, timetables, source, upload, random):
    """As `check` and `convert` would. Reading has accepted it, so checking may not refuse it."""
    for timetable in timetables[:2] or [Timetable(())]:
        check(school, timetable)
    if random.random() > WRITTEN:
        return
    list(map(Wording(school).sentence, school.rules))
    [ending] = random.choices(list(ENDINGS), list(ENDINGS.values()))
    try:
        render(ending, school, next(iter(timetables), None), source, upload)
    except InputError as error:
        assert all(error.problems)


def _assert_clear(error, files):
    text = str(error).encode().decode()
    assert error.problems and all(error.problems)
    assert any(name in text for name in files) or NAMES_A_FILE.search(text), text


@contextmanager
def _hang_alarm():
    def ring(*_):
        raise Hang

    if not hasattr(signal, "setitimer"):  # Windows
        yield
        return
    earlier = signal.signal(signal.SIGPROF, ring)
    signal.setitimer(signal.ITIMER_PROF, HANG_SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, earlier)
