"""How a name is written: `beta1` is β with the subscript 1, and `S*` is S with a star."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

_SMALL = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega"
)
_CAPITAL = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
GREEK = {
    **dict(zip(_SMALL.split(), "αβγδεζηθικλμνξπρστυϕχψω", strict=True)),
    **dict(zip(_CAPITAL.split(), "ΓΔΘΛΞΠΣΥΦΨΩ", strict=True)),
    "varepsilon": "ε",
    "varphi": "φ",
    "vartheta": "ϑ",
}

_MARKS = re.compile(r"(.+?)(\*|_star)?('*)")
_SPELT = "|".join(sorted(GREEK, key=len, reverse=True))
# "beta_h", "beta12", "betaH", "Sh" and "Ih2" have subscripts; "pinf" and "rate" are words.
_SUBSCRIPTED = re.compile(
    rf"({_SPELT})(\d+[A-Za-z]?|[A-Za-z]\d*|[A-Z]{{2}})"
    r"|([^\W\d_])(\d+[A-Za-z]?)"
    r"|([A-Z\u0391-\u03c9])([a-z]\d*)"
    r"|([a-z\u0391-\u03c9])([A-Z]\d*)"
    r"|([^\W\d_]+)(\d+)"
)


@dataclass(frozen=True)
class Letters:
    base: str
    subscript: str = ""
    starred: bool = False
    primes: int = 0


@lru_cache(maxsize=4096)
def letters(name: str, literal: bool = False) -> Letters:
    """The parts of a name; with `literal`, only its star and primes are taken apart."""
    marks = _MARKS.fullmatch(name)
    if marks is None:
        return Letters(name)
    body, star, primes = marks.groups()
    base, subscript = (body, "") if literal else _split(unicodedata.normalize("NFKC", body))
    return Letters(base, subscript, bool(star), len(primes))


def _split(body: str) -> tuple[str, str]:
    head, *rest = body.split("_")
    if not head or not all(rest):
        return body, ""
    if head not in GREEK and (match := _SUBSCRIPTED.fullmatch(head)):
        head, first = filter(None, match.groups())
        rest = [first, *rest]
    return GREEK.get(head, head), ",".join(GREEK.get(part, part) for part in rest)


def alphabetical(name: str) -> tuple[int, str, str, str]:
    """Orders constants as in βpΛN: small Greek, small Latin, then the capitals."""
    parts = letters(name)
    greek = "\u0370" <= parts.base[0] <= "\u03ff"
    group = 2 * parts.base[0].isupper() + (not greek)
    return group, unicodedata.normalize("NFKC", parts.base), parts.subscript.zfill(4), name
