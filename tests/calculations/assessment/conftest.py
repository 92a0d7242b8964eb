import pytest


@pytest.fixture
def unoptimised(monkeypatch):
    """Compiles in half the time, for tests whose models are too small for speed to matter."""
    posterior = pytest.importorskip("pilchard.calculations.assessment.posterior")
    monkeypatch.setitem(posterior._QUICK_COMPILE, "xla_backend_optimization_level", 0)
