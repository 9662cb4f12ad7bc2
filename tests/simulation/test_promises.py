"""Seeded histories keep the five promises. For more seeds: python -m tests.simulation 100 2000"""

import pytest

from tests.simulation.history import empty_ledger, simulate


@pytest.mark.parametrize("seed", range(1, 9))
def test_a_random_history_keeps_every_promise(tmp_path, seed):
    simulate(seed, tmp_path, empty_ledger)


def test_each_step_verifies_by_itself(tmp_path):
    simulate(9, tmp_path, empty_ledger, verify_each_step=True)
