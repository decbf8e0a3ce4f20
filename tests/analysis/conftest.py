from pathlib import Path

import pytest

from seirdocs.model.core import symbol
from seirdocs.model.expressions import parse_expression
from seirdocs.model.reader import read_file, read_text

MODELS = Path(__file__).parents[1] / "models"


@pytest.fixture(scope="session")
def sample():
    """A model of tests/models, with any changes to its values."""

    def load(name, /, **changes):
        model = read_file(MODELS / f"{name}.yml")
        return model.with_values({symbol(key): value for key, value in changes.items()})

    return load


@pytest.fixture(params=sorted(path.stem for path in MODELS.glob("*.yml")))
def each_sample(request, sample):
    return sample(request.param)


@pytest.fixture(scope="session")
def oscillating(sample):
    """The media model where most messages come from the infectious and last long."""
    values = {"A": 1, "alpha": 0.1, "alpha1": 0.005, "alpha2": 0.05, "gamma": 0.005, "rho": 0.05}
    return sample("media", **values, beta=2, mu1=0.001, mu2=0.01, mu3=1, tau=0.03)


@pytest.fixture(scope="session")
def written():
    """A model from the insides of its keys, with semicolons between formulas; `more` is YAML."""

    def load(equations, parameters="", infected="", *, initial="", time=10, more="", **formulas):
        lines = [f"parameters: {{{parameters}}}", f"initial: {{{initial}}}", f"time: {time}", more]
        lines += [f"infected: [{', '.join(infected.split())}]"] if infected else []
        for key, text in {"equations": equations, **formulas}.items():
            entries = (" ".join(entry.split()) for entry in text.split(";"))
            lines += [f"{key}:", *(f"  {entry}" for entry in entries)]
        return read_text("\n".join(lines))

    return load


@pytest.fixture(scope="session")
def formula():
    return lambda text, model: parse_expression(text, model.names, model.place)
