"""The theme and Markdown settings that every site shares."""

from functools import cache
from pathlib import Path
from typing import Any

import yaml

FOLDER = Path(__file__).parent


@cache
def settings() -> dict[str, Any]:
    loaded: dict[str, Any] = yaml.safe_load((FOLDER / "settings.yml").read_text(encoding="utf-8"))
    return loaded
