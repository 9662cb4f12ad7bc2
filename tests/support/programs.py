"""What a test does when a program that pip cannot install is missing."""

import os

import pytest


def give_up(reason):
    """Skips the test, or fails it in CI, where everything must run."""
    __tracebackhide__ = True
    (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)
