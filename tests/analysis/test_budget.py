import pytest

from seirdocs.analysis.budget import within


def forever():
    while True:
        try:
            sum(range(100))
        except Exception:
            continue


def test_quick_work_gives_its_result():
    assert within(5, lambda: 42) == 42


def test_endless_work_is_stopped():
    assert within(0.05, forever) is None


def test_an_outer_budget_stops_an_inner_one():
    assert within(0.05, lambda: (within(1000, forever), "went on")) is None


def test_an_inner_budget_leaves_the_outer_one_running():
    assert within(1000, lambda: (within(0.05, forever), "went on")) == (None, "went on")


def test_errors_pass_through():
    with pytest.raises(ZeroDivisionError):
        within(5, lambda: 1 / 0)
