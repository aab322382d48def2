"""Which cases of a slow test CI has time for."""

import pytest


def sampled(cases, *in_ci):
    """Parameters for a slow test: CI runs those named, and `make test-all` the others too."""
    cases = list(cases)
    assert all(case in cases for case in in_ci)
    return [
        pytest.param(
            *(case if isinstance(case, tuple) else [case]),
            marks=[pytest.mark.slow, *([] if case in in_ci else [pytest.mark.thorough])],
        )
        for case in cases
    ]
