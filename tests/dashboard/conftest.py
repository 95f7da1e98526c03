from dataclasses import replace

import pytest

import app


@pytest.fixture
def limited(monkeypatch):
    def limit(**limits):
        monkeypatch.setattr(app._services, "config", replace(app._services.config, **limits))

    return limit
