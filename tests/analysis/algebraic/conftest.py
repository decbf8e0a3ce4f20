from pathlib import Path

import pytest
import yaml

from seirdocs.model.core import symbol
from seirdocs.model.expressions import parse_expression
from seirdocs.model.reader import read_file, read_text

MODELS = Path(__file__).parents[2] / "models"


@pytest.fixture(scope="session")
def sample():
    """A model of tests/models, with some values changed."""

    def load(name, **changes):
        model = read_file(MODELS / f"{name}.yml")
        return model.with_values({symbol(key): value for key, value in changes.items()})

    return load


@pytest.fixture(scope="session")
def written():
    """A model from its equations and parameters, each as `name: value; name: value`."""

    def entries(text):
        return dict(map(str.strip, entry.split(":")) for entry in text.split(";") if entry.strip())

    def load(equations, parameters, infected=None, **mappings):
        file = {"equations": entries(equations), "parameters": entries(parameters)}
        file |= {key: entries(text) for key, text in mappings.items()}
        file |= {} if infected is None else {"infected": infected.split()}
        return read_text(yaml.safe_dump(file, sort_keys=False))

    return load


@pytest.fixture(scope="session")
def formula():
    return lambda text, model: parse_expression(text, model.names, model.place)


@pytest.fixture(params=sorted(path.stem for path in MODELS.glob("*.yml")))
def each_sample(request, sample):
    return sample(request.param)
