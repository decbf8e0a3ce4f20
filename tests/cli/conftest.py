import shlex
import sys
from dataclasses import dataclass

import pytest

from seirdocs.cli.app import main


@dataclass
class Run:
    status: int
    out: str
    err: str


@pytest.fixture
def run(monkeypatch, capsys, tmp_path):
    """Runs a command line in an empty folder, without the cost of a new process."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("GITHUB_STEP_SUMMARY", raising=False)

    def command(line):
        monkeypatch.setattr(sys, "argv", shlex.split(line))
        with pytest.raises(SystemExit) as exit:
            main()
        return Run(exit.value.code or 0, *capsys.readouterr())

    return command
