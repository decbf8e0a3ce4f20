from pathlib import Path

import pytest

from seirdocs.model.core import symbol
from seirdocs.model.reader import read_file, read_text

MODELS = Path(__file__).parents[2] / "models"


@pytest.fixture(scope="session")
def sample():
    """A model of tests/models, with any changes to its values."""

    def load(name, /, **changes):
        model = read_file(MODELS / f"{name}.yml")
        return model.with_values({symbol(key): value for key, value in changes.items()})

    return load


@pytest.fixture(scope="session")
def system():
    """A model from equations separated by semicolons, and the insides of its other keys."""

    def build(equations, parameters="", initial="", time=10, infected="", more=""):
        lines = ["equations:", *(f"  {line.strip()}" for line in equations.split(";"))]
        lines += [f"parameters: {{{parameters}}}", f"initial: {{{initial}}}", f"time: {time}", more]
        return read_text("\n".join([*lines, f"infected: [{infected}]" if infected else ""]))

    return build


@pytest.fixture(scope="session")
def oscillating(sample):
    """The media model where most messages come from the infectious and last long."""
    values = {"A": 1, "alpha": 0.1, "alpha1": 0.005, "alpha2": 0.05, "gamma": 0.005, "rho": 0.05}
    return sample("media", **values, beta=2, mu1=0.001, mu2=0.01, mu3=1, tau=0.03)
