"""Where an installation keeps its database and its secrets."""

import os
import secrets
import tempfile
from pathlib import Path

from platformdirs import user_data_path

from school.hosting.errors import HostingError
from solver.language import _


def data_folder() -> Path:
    """The data folder, created if need be."""
    chosen = os.environ.get("CHALKLINE_DATA_DIR")
    folder = Path(chosen).expanduser() if chosen else user_data_path("chalkline", appauthor=False)
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        cause = _("it is a file") if folder.is_file() else error.strerror
        text = _(
            "Cannot keep data in {folder}: {cause}. "
            "Choose another folder with --data-dir or CHALKLINE_DATA_DIR."
        )
        raise HostingError(text.format(folder=folder, cause=cause)) from error
    return folder.resolve()


def stored_secret(path: Path) -> str:
    """The secret in this file, generated on first use and readable by its owner alone."""
    try:
        if not path.exists() or not path.read_bytes().strip():
            # Written aside first (mkstemp gives mode 0600), so that nobody reads half a secret.
            handle, draft = tempfile.mkstemp(dir=path.parent)
            with os.fdopen(handle, "w", encoding="ascii") as file:
                file.write(secrets.token_urlsafe(48))
            os.replace(draft, path)
        return path.read_text(encoding="latin-1").strip()
    except OSError as error:
        text = _("Cannot use {file}: {cause}.")
        raise HostingError(text.format(file=path, cause=error.strerror)) from error
