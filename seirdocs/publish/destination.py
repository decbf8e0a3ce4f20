"""The folder that a site goes to. It is replaced whole, and only if a build of ours made it."""

import json
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock

from seirdocs.cache import digest
from seirdocs.errors import InputError, Place

MANIFEST = ".seirdocs-site.json"
_LEFT_BY_FILE_MANAGERS = {".DS_Store", "Thumbs.db", "desktop.ini"}


class Destination:
    def __init__(self, folder: Path) -> None:
        self._place = Place(str(folder))
        self._folder = Path(os.path.realpath(folder))

    def require_replaceable(self) -> None:
        with self._explained(), self._lock():
            self._refuse_others()

    @contextmanager
    def replacement(self) -> Iterator[Path]:
        """An empty folder to fill, which takes this one's place if nothing goes wrong."""
        with self._explained(), tempfile.TemporaryDirectory(prefix="seirdocs-") as scratch:
            draft = Path(scratch, "site")
            draft.mkdir()
            yield draft
            _write_manifest(draft, _files(draft))
            with self._lock():
                self._refuse_others()
                self._install(draft)

    def _lock(self) -> FileLock:
        name = digest((str(self._folder), str(Path.home())))[:24]
        return FileLock(Path(tempfile.gettempdir(), f"seirdocs-{name}.lock"))

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            cause = f"The site cannot be written ({error.strerror or error})"
            raise InputError(cause, "Choose another folder.", self._place) from error

    def _refuse_others(self) -> None:
        mend = "Choose a new or empty folder, or that of an earlier site."
        nearest = next(path for path in (self._folder, *self._folder.parents) if path.exists())
        if not nearest.is_dir():
            raise InputError(f"'{nearest.name}' is a file, not a folder", mend, self._place)
        if (other := _first_foreign(self._folder)) is not None:
            cause = f"The folder holds '{other}', which no seirdocs build wrote"
            raise InputError(cause, mend, self._place)

    def _install(self, draft: Path) -> None:
        folder = self._folder
        # Renaming would strand a shell that is inside the folder, and a mount cannot be renamed.
        if Path.cwd().is_relative_to(folder) or os.path.ismount(folder):
            _refill(folder, draft)
            return
        new, old = (folder.with_name(f".{folder.name}.seirdocs-{age}") for age in ("new", "old"))
        folder.parent.mkdir(parents=True, exist_ok=True)
        _remove(new)  # left by a build that was killed
        try:
            shutil.move(draft, new)
            if folder.exists():
                _remove(old)
                shutil.copymode(folder, new)
                folder.rename(old)
            new.rename(folder)
        finally:
            if old.exists() and not folder.exists():
                old.rename(folder)
            _remove(new, old)


def _remove(*folders: Path) -> None:
    for folder in folders:
        shutil.rmtree(folder, ignore_errors=True)


def _refill(folder: Path, draft: Path) -> None:
    old, new = _listed(folder), _listed(draft)
    _write_manifest(folder, old | new)  # whatever a kill leaves is still known as ours
    shutil.copytree(draft, folder, ignore=shutil.ignore_patterns(MANIFEST), dirs_exist_ok=True)
    for name in (old - new) & _files(folder):
        (folder / name).unlink()
    for path in sorted(folder.rglob("*"), reverse=True):
        if path.is_dir() and not any(path.iterdir()):
            path.rmdir()
    _write_manifest(folder, new)


def _files(folder: Path) -> set[str]:
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def _write_manifest(folder: Path, names: set[str]) -> None:
    (folder / MANIFEST).write_text(json.dumps(sorted(names), indent=0), encoding="utf-8")


def _listed(folder: Path) -> set[str]:
    try:
        names = json.loads((folder / MANIFEST).read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return set()
    return {MANIFEST, *map(str, names)} if isinstance(names, list) else set()


def _first_foreign(folder: Path) -> str | None:
    files = _listed(folder)
    folders = {parent.as_posix() for name in files for parent in Path(name).parents}
    for root, inner, names in os.walk(folder):
        for entry in sorted([*names, *inner]):
            path = Path(root, entry)
            name = path.relative_to(folder).as_posix()
            known = name in (folders if entry in inner else files) and not path.is_symlink()
            if not known and entry not in _LEFT_BY_FILE_MANAGERS:
                return name
    return None
