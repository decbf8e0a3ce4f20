"""The part of an address that holds the explorer's state, as `start.js` reads it."""

from urllib.parse import urlencode

from seirdocs.document import View
from seirdocs.model.core import Model

END_TIME = "end-time"  # no name in a model has a hyphen


def explorer_fragment(model: Model, view: View) -> str:
    """ "#beta=0.9&end-time=400", to follow the address of the model's explorer page."""
    pairs = [("model-variant", view.variant)] if view.variant else []
    values = {name.name: value for name, value in {**view.parameters, **view.initial}.items()}
    values |= {END_TIME: view.time} if view.time else {}
    pairs += [(name, f"{float(value):.15g}") for name, value in values.items()]
    return f"#{urlencode(pairs)}" if pairs else ""
