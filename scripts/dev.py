"""Serve the site or run the tests, in an environment that is made on first use.

python scripts/dev.py serve [MODEL ...]
python scripts/dev.py test [PYTEST ARGUMENTS]
python scripts/dev.py lint
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = str(ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
OLDEST_PYTHON = (3, 11)

TASKS = {
    "serve": ("sbml", [["seirdocs", "serve"]]),
    "test": ("test", [["pytest", "--numprocesses=auto", "--maxprocesses=4", "--dist=loadgroup"]]),
    "lint": ("lint", [["ruff", "check"], ["ruff", "format", "--check"], ["mypy"]]),
}
"""For each task, the extra that it needs and the modules that it runs."""


def prepare(extra: str) -> None:
    """Install the project with this extra, unless that was done for the same requirements."""
    requirements = b"".join((ROOT / n).read_bytes() for n in ("pyproject.toml", "constraints.txt"))
    wanted = hashlib.sha256(requirements + bytes(ROOT)).hexdigest()
    stamp = ENVIRONMENT / f"installed-{extra}"
    if Path(PYTHON).exists() and stamp.exists() and stamp.read_text(encoding="ascii") == wanted:
        return
    print("Setting up the environment in .venv, which takes a few minutes once.", flush=True)
    if not Path(PYTHON).exists() or not any(ENVIRONMENT.glob("installed-*")):
        venv.create(ENVIRONMENT, with_pip=True, clear=not Path(PYTHON).exists())
    install = ["pip", "install", "--quiet", "--disable-pip-version-check", "-c", "constraints.txt"]
    if subprocess.call([PYTHON, "-m", *install, "--editable", f".[{extra}]"], cwd=ROOT):
        sys.exit("The installation failed; pip says why above. Run this again once that is mended.")
    stamp.write_text(wanted, encoding="ascii")


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("seirdocs needs Python {}.{} or later.".format(*OLDEST_PYTHON))
    if not arguments or arguments[0] not in TASKS:
        print(__doc__)
        return 0 if arguments in (["-h"], ["--help"]) else 2
    extra, commands = TASKS[arguments[0]]
    prepare(extra)
    folder = None if arguments[0] == "serve" else ROOT  # a model's path is the caller's own
    try:
        return max(
            subprocess.call([PYTHON, "-m", *c, *arguments[1:]], cwd=folder) for c in commands
        )
    except KeyboardInterrupt:
        return 0 if arguments[0] == "serve" else 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
