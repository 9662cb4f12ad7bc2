import pytest

pytest.register_assert_rewrite("tests.simulation.history", "tests.simulation.promises")
