"""Reads a `Node` as the shape that is expected, or says what is wrong with it.

`what` names the node in messages, as in "'parameters'" or "a claim".
"""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping

from seirdocs.errors import InputError
from seirdocs.model.core import Node, did_you_mean
from seirdocs.model.names import tidy

_FLAGS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


def _sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def _folded(word: str) -> str:
    return re.sub(r"[\s_‐‑–-]+", "_", tidy(word).casefold())


def entries(node: Node | None, what: str) -> Mapping[str, Node]:
    """A mapping whose keys are the user's own. An absent or empty node has none."""
    if node is None or node.value is None:
        return {}
    if not isinstance(node.value, Mapping):
        raise InputError(
            _sentence(f"{what} must hold 'name: value' entries"),
            "Write one on each line, with ': ' rather than '=', and no leading '-'.",
            node.place,
        )
    return node.value


def fields(
    node: Node | None, known: Collection[str], what: str, required: Iterable[str] = ()
) -> dict[str, Node]:
    """A mapping with known keys, typed in any case. Keys left empty are left out."""
    spellings = {_folded(key): key for key in known}
    found: dict[str, Node] = {}
    for typed, value in entries(node, what).items():
        key = spellings.get(_folded(typed))
        if key is None:
            mend = did_you_mean(typed.lower(), known) or f"The keys are: {', '.join(known)}."
            raise InputError(f"Unknown key '{typed}' in {what}", mend, value.place)
        if key in found:
            cause = f"Duplicate key '{typed}': it is also on line {found[key].place.line}"
            raise InputError(cause, "Keep one.", value.place)
        found[key] = value
    found = {key: value for key, value in found.items() if value.value is not None}
    for key in required:
        if key not in found:
            raise InputError(
                _sentence(f"{what} has no '{key}'"), "Add it.", node.place if node else None
            )
    return found


def sequence(node: Node | None, what: str) -> tuple[Node, ...]:
    """A list. A lone value is a list of one, and an absent or empty node a list of none."""
    if node is None or node.value is None:
        return ()
    return node.value if isinstance(node.value, tuple) else (node,)


def text(node: Node | None, what: str) -> str:
    """A scalar as typed, without the space round it; "" for an absent or empty node."""
    if node is None or node.value is None:
        return ""
    if not isinstance(node.value, str):
        raise InputError(
            _sentence(f"{what} must be a single value, not a list or a mapping"),
            "Put quotes round text that starts with a bracket or holds ': '.",
            node.place,
        )
    return node.value.strip()


def choice(node: Node, options: Collection[str], what: str) -> str:
    """One of the options, typed in any case and with spaces, hyphens or underscores."""
    typed = text(node, what)
    for option in options:
        if _folded(option) == _folded(typed):
            return option
    mend = did_you_mean(typed.lower(), options) or f"Choose from: {', '.join(options)}."
    raise InputError(_sentence(f"{what} cannot be '{typed}'"), mend, node.place)


def flag(node: Node | None, what: str) -> bool:
    """True or false; false for an absent or empty node."""
    if node is None or node.value is None:
        return False
    return _FLAGS[choice(node, _FLAGS, what)]


def scalars(node: Node | None) -> Iterator[Node]:
    """Every scalar in the node, at any depth."""
    if node is None or node.value is None:
        return
    if isinstance(node.value, str):
        yield node
    else:
        for child in node.value.values() if isinstance(node.value, Mapping) else node.value:
            yield from scalars(child)
