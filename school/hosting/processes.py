"""Child processes that never outlive their parent, however it ends."""

import os
import runpy
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Self
from uuid import uuid4

import psutil

# A worker that is asked to stop gets this long to store its best timetable.
GRACE_SECONDS = 5
WORKER_NICENESS = 10


class Child:
    """A module run in a process of its own, out of reach of the terminal's Ctrl-C."""

    def __init__(self, module: str, *arguments: str) -> None:
        # Started beside our packages, a child cannot mistake a folder of the user's for them.
        packages = Path(__file__).resolve().parents[2]
        self.started = time.monotonic()
        command = [sys.executable, "-m", "school.hosting.processes", str(os.getpid()), module]
        self._process = subprocess.Popen(
            [*command, *arguments],
            cwd=packages,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,  # Celery's chatter; faults go to standard error
            # Not a session of its own: Linux shares the cores evenly between sessions, whatever
            # the priority of their processes.
            process_group=0 if os.name == "posix" else None,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )

    @property
    def ended(self) -> bool:
        return self._process.poll() is not None

    def wait(self) -> int:
        return self._process.wait()

    def lower_priority(self) -> None:
        with suppress(psutil.Error):
            psutil.Process(self._process.pid).nice(getattr(psutil, "IDLE_PRIORITY_CLASS", 19))

    def stop(self) -> None:
        """Ask it to end, then make it end, along with whatever it started."""
        if self.ended:
            return
        descendants = _descendants(self._process.pid)
        try:
            self._process.terminate()
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(GRACE_SECONDS)
        finally:
            self._process.kill()
            _kill(descendants)
            self._process.wait()


class Supervised:
    """A child that is started again whenever it ends. Each gets a new name as its argument."""

    def __init__(self, module: str) -> None:
        self._module = module
        self._lifetime = 1.0
        self._start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._child.stop()
        self._notice_end()

    def revive(self) -> bool:
        """Replace the child if it has ended, ever more slowly if it keeps failing to start."""
        if not self._child.ended:
            return False
        self._notice_end()
        age = time.monotonic() - self._child.started
        if age < self._lifetime:
            return False
        killed = self._child.wait() < 0
        self._lifetime = 1.0 if killed or age > 60 else min(2 * self._lifetime, 30)
        self._start()
        return True

    def _start(self) -> None:
        self._name, self._buried = uuid4().hex, False
        self._child = Child(self._module, self._name)

    def _notice_end(self) -> None:
        if not self._buried:
            self._buried = True
            self._bury(self._name, self._child.wait())

    def _bury(self, name: str, exit_code: int) -> None:
        """Clear up after a child that has ended."""


def give_way_to_pages() -> None:
    """Lower this process's priority. On Linux it holds for the main thread and for later ones."""
    with suppress(psutil.Error):
        process = psutil.Process()
        lower = getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", None)
        process.nice(lower or max(process.nice(), WORKER_NICENESS))


def treat_endings_as_ctrl_c() -> None:
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
        number = getattr(signal, name, None)
        under_nohup = name == "SIGHUP" and number and signal.getsignal(number) == signal.SIG_IGN
        if number and not under_nohup:
            signal.signal(number, signal.default_int_handler)


@contextmanager
def warming_up() -> Iterator[None]:
    """Compile the search in the background, so that the first timetable need not wait for it."""
    child = Child("solver.search.warm")
    child.lower_priority()
    # Collects it when it is done, which is at once if the search is compiled already.
    threading.Thread(target=child.wait, daemon=True).start()
    try:
        yield
    finally:
        child.stop()


def end_descendants() -> None:
    _kill(_descendants(os.getpid()))


def _descendants(pid: int) -> list[psutil.Process]:
    try:
        return psutil.Process(pid).children(recursive=True)
    except psutil.Error:
        return []


def _kill(processes: list[psutil.Process]) -> None:
    for process in processes:
        with suppress(psutil.Error):
            process.kill()


def _end_with(parent_pid: int) -> None:
    """A parent that is killed cannot stop its children, so each of them watches for that."""
    with suppress(psutil.NoSuchProcess):
        parent = psutil.Process(parent_pid)
        while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.3)
    os.kill(os.getpid(), signal.SIGTERM)
    time.sleep(GRACE_SECONDS)
    end_descendants()
    os._exit(1)


if __name__ == "__main__":
    threading.Thread(target=_end_with, args=[int(sys.argv.pop(1))], daemon=True).start()
    runpy.run_module(sys.argv.pop(1), run_name="__main__", alter_sys=True)
