"""docker-compose.yml without Docker: each service's own command, variables and health check.

What a container would keep apart is mapped instead: every service's name to 127.0.0.1, its port
to a free one, and /data to a folder of its own.
"""

import os
import re
import shutil
import signal
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

import yaml

from run import find_postgres
from tests.support.servers import CHALKLINE, Program, Server
from tests.support.tools import ROOT, free_port, need, wait_until

PASSWORD = "p@ss/word #1"


class Compose(ExitStack):
    def __init__(self, disk=None):
        super().__init__()
        postgres = need(find_postgres(), "PostgreSQL")
        need(shutil.which("redis-server"), "Redis")
        self.services = yaml.safe_load((ROOT / "docker-compose.yml").read_bytes())["services"]
        self.ports = {port: str(free_port()) for port in ("5432", "6379", "8000")}
        self._path = os.pathsep.join([str(postgres), os.environ["PATH"]])
        self._disk, self._folders = disk, {}

    def start(self, service, replica=1):
        for other in self.services[service].get("depends_on", []):
            self.wait_until_healthy(other)
        command = self._command(self.services[service]["command"], service, replica)
        options = {"env": self.environment(service, replica)}
        if service == "db":
            command, options = self._as_the_postgres_image(command, options["env"])
        if service == "redis":
            command += ["--bind", "127.0.0.1", "--dir", self._folder(service, replica)]
        program = self.enter_context((Server if service == "web" else Program)(command, **options))
        if service == "db":  # if it were killed, it would leave its shared memory behind
            self.callback(program.stop, signal.SIGINT)
        return program

    def run(self, service, *words):
        """As `docker compose exec` does."""
        env = os.environ | self.environment(service)
        subprocess.run(self._command(words, service, 1), env=env, cwd=ROOT, check=True)

    def is_healthy(self, service, replica=1):
        kind, *words = self.services[service]["healthcheck"]["test"]
        command = self._command(
            ["sh", "-c", *words] if kind == "CMD-SHELL" else words, service, replica
        )
        env = self.environment(service, replica)
        return subprocess.run(command, env=env, capture_output=True).returncode == 0

    def wait_until_healthy(self, service, replica=1):
        wait_until(lambda: self.is_healthy(service, replica), f"{service} to be healthy")

    def environment(self, service, replica=1):
        given = self.services[service].get("environment", {})
        mapped = {name: self._mapped(value, service, replica) for name, value in given.items()}
        return {"PATH": self._path, **mapped}

    def _command(self, words, service, replica):
        program, *arguments = (self._mapped(word, service, replica) for word in words)
        known = {"chalkline": CHALKLINE, "python": [sys.executable]}
        return [*known.get(program, [shutil.which(program, path=self._path)]), *arguments]

    def _mapped(self, text, service, replica):
        text = re.sub(r"\$\{POSTGRES_PASSWORD:\?.*?}", PASSWORD, text)
        text = re.sub(r"\$\{\w+:-(.*?)}", r"\1", text)
        text = re.sub(rf"\b({'|'.join(self.services)})(?=:\d)|0\.0\.0\.0", "127.0.0.1", text)
        text = re.sub(rf"\b({'|'.join(self.ports)})\b", lambda port: self.ports[port[0]], text)
        return re.sub(r"/data\b", lambda _: str(self._folder(service, replica)), text)

    def _folder(self, service, replica):
        # Not under pytest's own folder, which only its owner may enter.
        if (service, replica) not in self._folders:
            made = TemporaryDirectory(prefix=f"chalkline-{service}-", dir=self._disk)
            folder = self.enter_context(made)
            self._folders[service, replica] = Path(folder)
        return self._folders[service, replica]

    def _as_the_postgres_image(self, command, env):
        """Create the user and the database from the variables, as the image does at first."""
        folder = self._folder("db", 1)
        env |= {"PGDATA": str(folder / "cluster"), "PGPORT": self.ports["5432"]}
        options = {"env": env, "cwd": folder}
        (folder / "password").write_text(env["POSTGRES_PASSWORD"])
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root
            options["user"] = "nobody"
            for path in (folder, folder / "password"):
                shutil.chown(path, "nobody")
        if not (folder / "cluster").exists():
            self._create_database(env, options)
        return [*command, "-h", "127.0.0.1", "-k", folder], options

    def _create_database(self, env, options):
        initdb = ["initdb", "-U", env["POSTGRES_USER"], "--pwfile=password", "--auth=scram-sha-256"]
        options = options | {"stdout": subprocess.DEVNULL}
        subprocess.run([*initdb, "--encoding=UTF8", "--no-sync"], check=True, **options)
        create = f"CREATE DATABASE {env['POSTGRES_DB']}".encode()
        subprocess.run(["postgres", "--single", "postgres"], input=create, check=True, **options)
