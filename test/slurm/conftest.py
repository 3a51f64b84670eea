"""These tests run under `make test-slurm`, which starts a private SLURM for them."""
import os
import shlex

import pytest

from support import PROGRAM

STATE = os.environ.get("ANISOPROP_SLURM")
collect_ignore_glob = [] if STATE else ["*"]


@pytest.fixture(autouse=True)
def site(tmp_path, monkeypatch):
    """The site file that the job scripts read. A test may append to it."""
    if STATE != "ready":
        pytest.skip(STATE or "run these through make test-slurm")
    path = tmp_path / "site.sh"
    path.write_text(f"PARTITION=test\nRANKS_PER_NODE=4\nANISOPROP={shlex.quote(str(PROGRAM))}\n")
    monkeypatch.setenv("ANISOPROP_SITE", str(path))
    return path
