from dataclasses import replace

import pytest

import app


@pytest.fixture
def limited(monkeypatch):
    def limit(**limits):
        monkeypatch.setattr(app._services, "config", replace(app._services.config, **limits))

    return limit


@pytest.fixture
def short_runs(limited):
    limited(most_drops=100_000)
