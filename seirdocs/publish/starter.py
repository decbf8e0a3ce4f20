"""A new project: a model to edit, and a workflow that publishes its report."""

from contextlib import suppress
from pathlib import Path

from seirdocs.errors import InputError, Place

_HERE = Path(__file__).parent
EXAMPLES = _HERE.parent / "examples"
WORKFLOW = ".github/workflows/report.yml"


def write_starter(folder: Path, example: str) -> list[Path]:
    """Write the files, overwriting none, and return their paths."""
    examples = {path.stem: path for path in sorted(EXAMPLES.glob("*.yml"))}
    if example not in examples:
        raise InputError(f"There is no example '{example}'", f"Choose from: {', '.join(examples)}.")
    originals = {folder / "model.yml": examples[example], folder / WORKFLOW: _HERE / "report.yml"}
    written: list[Path] = []
    try:
        for path, original in originals.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("xb") as file:
                written.append(path)
                file.write(original.read_bytes())
    except OSError as error:
        for path in written:
            with suppress(OSError):
                path.unlink()
        exists = isinstance(error, FileExistsError)
        cause = "It exists already" if exists else f"It cannot be written ({error.strerror})"
        place = Place(str(error.filename or folder))
        raise InputError(cause, "Choose another folder.", place) from error
    return written
