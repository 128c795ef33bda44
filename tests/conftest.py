import gc
import logging
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, Phase, settings

# As in the command: importing and drawing make many objects, and scanning them again and again is slow.
gc.set_threshold(100_000)

# Each test works in a folder of its own, where a relative path would lead nowhere.
for variable in ("RUWSM_DATA_DIR", "RUWSM_BENCHMARK_DIR"):
    if os.environ.get(variable):
        os.environ[variable] = str(Path(os.environ[variable]).resolve())

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.register_profile("thorough", settings.get_profile("seeded"), max_examples=1500, phases=[Phase.generate])
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "seeded"))


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch, caplog):
    monkeypatch.chdir(tmp_path)
    caplog.set_level(logging.INFO, logger="ruwsm_core")
