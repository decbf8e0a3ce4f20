import numpy as np
import pytest
from sympy import factor, symbols

from seirdocs import cache
from seirdocs.cache import cached, digest, remembered


@pytest.fixture(autouse=True)
def entries(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setattr(cache, "_code_on_disk", lambda: cache._code_at_start)
    return tmp_path / "seirdocs"


def test_a_result_is_computed_once_for_its_content():
    assert cached(("a", 1), lambda: "first") == "first"
    assert cached(("a", 1), lambda: "second") == "first"
    assert cached(("a", 2), lambda: "third") == "third"


@pytest.mark.parametrize("damage", [lambda b: b[:-3], lambda b: b"", lambda b: b[:-3] + b"xyz"])
def test_a_damaged_entry_is_recomputed(entries, damage):
    cached("key", lambda: "first")
    (entry,) = entries.iterdir()
    entry.write_bytes(damage(entry.read_bytes()))
    assert cached("key", lambda: "second") == "second"
    assert cached("key", lambda: "third") == "second"


def test_other_code_or_libraries_do_not_share_results(monkeypatch):
    cached("key", lambda: "first")
    monkeypatch.setattr(cache, "_environment", lambda: "another release")
    assert cached("key", lambda: "second") == "second"


def test_nothing_is_stored_once_the_code_has_changed_under_the_process(monkeypatch):
    monkeypatch.setattr(cache, "_code_on_disk", lambda: "edited")
    cached("key", lambda: "first")
    assert cached("key", lambda: "second") == "second"


def test_a_cache_that_cannot_be_written_costs_no_result(entries):
    entries.write_text("a file where the folder should be")
    assert cached("key", lambda: 3) == 3


def test_a_formula_keeps_its_shape():
    x, y = symbols("x y")
    assert cached("key", lambda: factor(2 * x + 2 * y)).args == (2, x + y)


def test_different_contents_have_different_names():
    long = np.zeros(5000)
    changed = long.copy()
    changed[2500] = 1
    contents = [("ab", "c"), ("a", "bc"), (("a",), "bc"), 1, "1", b"1", long, changed]
    assert len({digest(content) for content in contents}) == len(contents)


def test_remembered_results_follow_their_key():
    calls = []

    @remembered(lambda word: word.lower())
    def length(word):
        calls.append(word)
        return len(word)

    assert [length("ab"), length("AB"), length("c")] == [2, 2, 1]
    assert calls == ["ab", "c"]
