"""Times the refusal of input just past each limit, and takes its peak memory, on both ways in.

    python benchmarks/limits.py [TEXT...]

The command's time is that of a whole `chalkline check` process. The upload's is from sending the
files to a real server until the page has come. Memory is sampled every 5 ms.
"""

import os
import resource
import subprocess
import sys
from argparse import ArgumentParser
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from html import unescape
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from time import perf_counter, sleep
from urllib.request import ProxyHandler, Request, build_opener

import django
import psutil
from fet_corpus import CHALKLINE, ROOT, markdown

sys.path.insert(0, str(ROOT))
from tests.support import oversize
from tests.support.servers import Server, serve

MOST_SECONDS, MOST_BYTES = 5, 2 * 10**9
SAFETY_BYTES = 4 * 10**9  # a guard that fails must not take the machine with it
CSRF = "a" * 32

Measured = tuple[float, int, str]  # seconds, peak bytes, what was said


def main() -> int:
    parser = ArgumentParser(description="Measure the refusal of input past each limit.")
    parser.add_argument("only", nargs="*", metavar="TEXT", help="only cases that hold such a text")
    texts = parser.parse_args().only or [""]
    cases = [c for c in (*oversize.FILES, *oversize.SCHOOLS) if any(t in str(c) for t in texts)]
    resource.setrlimit(resource.RLIMIT_DATA, (SAFETY_BYTES, SAFETY_BYTES))
    os.environ |= {"DJANGO_SETTINGS_MODULE": "tests.settings", "LANGUAGE": "en"}
    django.setup()
    from django.conf import settings

    rows, failed = [], 0
    with serve(settings.DATA_DIR) as server:
        cookie = _log_in()
        for case in cases:
            files = case.just_past()
            cells, faults = [], []
            for seconds, peak, said in (_command(files), _upload(server, cookie, files)):
                cells += [f"{seconds:.1f}", f"{peak / 1e6:.0f}"]
                faults += ["too slow"] * (seconds > MOST_SECONDS)
                faults += ["too large"] * (peak > MOST_BYTES)
                faults += ["limit not named"] * (case.limit.refusal not in said)
            failed += bool(faults)
            rows.append((case, *cells, ", ".join(faults) or "refused"))
            print(*rows[-1], file=sys.stderr)
    print(markdown(("Limit, way", "Command, s", "MB", "Upload, s", "MB", "Outcome"), rows))
    print(f"\n{len(rows) - failed} of {len(rows)} are refused by name within 5 s and 2 GB.")
    return 1 if failed else 0


def _log_in() -> str:
    from django.conf import settings
    from django.contrib.auth import get_user_model
    from django.test import Client

    client = Client()
    client.force_login(get_user_model().objects.create(username="admin", is_superuser=True))
    session = client.cookies[settings.SESSION_COOKIE_NAME]
    return f"{session.key}={session.value}; {settings.CSRF_COOKIE_NAME}={CSRF}"


def _peak(pid: int, running: Callable[[], bool]) -> int:
    process, peak = psutil.Process(pid), 0
    while running():
        with suppress(psutil.NoSuchProcess):
            peak = max(peak, process.memory_info().rss)
        sleep(0.005)
    return peak


def _command(files: dict[str, bytes]) -> Measured:
    with TemporaryDirectory() as folder, TemporaryFile() as said:
        for name, data in files.items():
            Path(folder, name).write_bytes(data)
        started = perf_counter()
        process = subprocess.Popen([*CHALKLINE, "check", folder], cwd=ROOT, stderr=said)
        peak = _peak(process.pid, lambda: process.poll() is None)
        seconds = perf_counter() - started
        said.seek(0)
        return seconds, peak, said.read().decode() if process.returncode == 2 else ""


def _upload(server: Server, cookie: str, files: dict[str, bytes]) -> Measured:
    from django.core.files.uploadedfile import SimpleUploadedFile
    from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

    chosen = [SimpleUploadedFile(name, data) for name, data in files.items()]
    body = encode_multipart(BOUNDARY, {"csrfmiddlewaretoken": CSRF, "chosen": chosen})
    headers = {"Cookie": cookie, "Content-Type": MULTIPART_CONTENT}
    request = Request(f"{server.url}/import/", body, headers)
    started = perf_counter()
    with ThreadPoolExecutor(1) as thread:
        page = thread.submit(lambda: build_opener(ProxyHandler({})).open(request).read())
        peak = _peak(server.process.pid, lambda: not page.done())
    return perf_counter() - started, peak, unescape(page.result().decode())


if __name__ == "__main__":
    sys.exit(main())
