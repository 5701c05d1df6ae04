"""Chalkline installed by pip and used outside the checkout."""

import ast
import os
import shutil
import site
import subprocess
import sys
import sysconfig
import tomllib
import venv
from importlib import metadata
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from playwright.sync_api import expect

from tests.support.browser import create_first_admin, watched_page
from tests.support.servers import serve
from tests.support.tools import ROOT, need, wait_until

PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
# The tests' own environment lends the dependencies, so that nothing is downloaded.
OFFLINE = ["--no-deps", "--no-index", "--no-build-isolation"]


def wheel_of(source):
    subprocess.run([*PIP, "wheel", *OFFLINE, "-w", source.parent, source], check=True)
    return next(source.parent.glob("chalkline-*.whl"))


def git_url_of(source):
    git = [need(shutil.which("git"), "git"), "-c", "user.name=T1", "-c", "user.email=t1@localhost"]
    for step in (["init", "-q"], ["add", "."], ["commit", "-qm", "Test", "--no-gpg-sign"]):
        subprocess.run([*git, *step], cwd=source, check=True)
    return f"git+{source.as_uri()}"


def install(requirement, folder):
    """Install into a new environment, and return its command and its folder of packages."""
    venv.create(folder)
    paths = sysconfig.get_paths("venv", vars={"base": folder, "platbase": folder})
    packages = Path(paths["purelib"])
    (packages / "lent.pth").write_text("\n".join(site.getsitepackages()))
    python = shutil.which("python", path=paths["scripts"])
    options = [*OFFLINE, "--ignore-installed", "--no-compile"]
    subprocess.run([*PIP, "--python", python, "install", *options, requirement], check=True)
    return shutil.which("chalkline", path=paths["scripts"]), packages


def files_in(folder):
    return {
        path.relative_to(folder)
        for path in folder.rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    }


@pytest.mark.parametrize("package", [wheel_of, git_url_of])
def test_the_installed_command_serves_the_demo(tmp_path, browser, package):
    source = tmp_path / "source"
    unwanted = shutil.ignore_patterns(".git", ".venv", ".*_cache", ".hypothesis", "__pycache__")
    shutil.copytree(ROOT, source, ignore=unwanted)
    command, packages = install(package(source), tmp_path / "environment")
    source.rename(tmp_path / "moved")
    installed = files_in(packages)
    assert Path("solver/locale/cs/LC_MESSAGES/django.mo") in installed
    for name in ("static", "templates"):
        assert files_in(packages / "school" / f"_{name}") == files_in(tmp_path / "moved" / name)

    home = tmp_path / "home"
    home.mkdir()
    with (
        serve(
            home / "data", "--demo", command=[command], cwd=home, env={"PYTHONPATH": ""}
        ) as server,
        watched_page(browser, server.url) as page,
    ):
        create_first_admin(page, server.setup_link)
        expect(page.get_by_text("Lesní").first).to_be_visible()
        fonts = page.evaluate("document.fonts.load('1em \"Source Sans Pro\"').then(f => f.length)")
        assert fonts == 1
        wait_until(lambda: server.get("/health/")[0] == 200, "the worker")
    assert os.listdir(home) == ["data"]
    assert files_in(packages) == installed


def hosted_modules():
    """What can be imported where only `chalkline[hosted]` was installed."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    direct = [*project["dependencies"], *project["optional-dependencies"]["hosted"]]
    waiting, seen = [(text, "") for text in direct], set()
    while waiting:
        text, extra = waiting.pop()
        wanted = Requirement(text)
        if not wanted.marker or wanted.marker.evaluate({"extra": extra}):
            name = canonicalize_name(wanted.name)
            for new in {(name, one) for one in ("", *wanted.extras)} - seen:
                seen.add(new)
                waiting += [(text, new[1]) for text in metadata.requires(name) or []]
    brought = {name for name, _ in seen}
    return {"school", "solver", *sys.stdlib_module_names} | {
        module
        for module, owners in metadata.packages_distributions().items()
        if brought & set(map(canonicalize_name, owners))
    }


def test_the_drivers_of_the_queues_and_databases_load_without_the_test_tools():
    hidden = sorted(metadata.packages_distributions().keys() - hosted_modules())
    drivers = "kombu.transport.redis, kombu.transport.sqlalchemy, psycopg, redis"
    code = f"import sys; sys.modules.update(dict.fromkeys({hidden})); import {drivers}"
    assert "pytest" in hidden
    subprocess.run([sys.executable, "-c", code], check=True)


def test_all_that_the_product_imports_is_installed_with_it():
    imported = set()
    for path in [*ROOT.glob("school/**/*.py"), *ROOT.glob("solver/**/*.py")]:
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                imported |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module)
    imported.remove("django_stubs_ext")  # for mypy alone; the installed command runs without it
    assert {name.partition(".")[0] for name in imported} - hosted_modules() == set()
