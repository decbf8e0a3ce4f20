import math

import pytest

from seirdocs.workers import parallel_map


def test_results_keep_their_order_and_each_item_is_reported():
    finished = []
    assert parallel_map(math.sqrt, [9, 4, 1], finished.append) == [3, 2, 1]
    assert sorted(finished) == [1, 4, 9]


def test_a_failure_reaches_the_caller():
    with pytest.raises(ValueError, match=r"domain|nonnegative"):
        parallel_map(math.sqrt, [4, -1])
