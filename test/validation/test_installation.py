"""Builds and installs from scratch as an ordinary user, then removes the sources."""
import os
import pwd
import shutil
import tempfile
from pathlib import Path

import pytest

from installations import use_installation
from support import ROOT, execute

NOBODY = pwd.getpwnam("nobody")
AS_USER = {} if os.getuid() else {"user": NOBODY.pw_uid, "group": NOBODY.pw_gid, "extra_groups": []}


@pytest.fixture
def home():
    """Outside pytest's folder, which other users cannot enter."""
    with tempfile.TemporaryDirectory() as folder:
        yield Path(folder)


def as_user(home, *command):
    return execute(command, cwd=home, env={"HOME": str(home)}, timeout=3600, **AS_USER).stdout


def hand_over(home):
    if AS_USER:
        execute(["chown", "-R", f"{NOBODY.pw_uid}:{NOBODY.pw_gid}", home])


def install_and_use(home, source, *variables):
    as_user(home, "make", "-C", source, "INSTALL_PACKAGES=no", *variables)
    built = (source / "build/src/cli/main.o").stat().st_mtime_ns
    as_user(home, "make", "-C", source, "install", f"PREFIX={home}/prefix")
    assert (source / "build/src/cli/main.o").stat().st_mtime_ns == built
    shutil.rmtree(source)
    use_installation(home / "prefix", home, **AS_USER)
    revision = execute(["sh", "src/make/revision.sh"], cwd=ROOT).stdout.removesuffix("-dirty")
    assert revision in as_user(home, home / "prefix/bin/anisoprop", "--version")


def test_from_the_archive(home):
    execute(["make", "dist", f"BUILD={home}"], cwd=ROOT)
    hand_over(home)
    (archive,) = home.glob("*.tar.gz")
    as_user(home, "tar", "-xf", archive)
    install_and_use(home, home / archive.name.removesuffix(".tar.gz"))


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="needs a git clone")
def test_from_a_clone_for_any_processor(home):
    execute(["git", "clone", "--bare", "--no-hardlinks", ROOT, home / "origin.git"])
    hand_over(home)
    as_user(home, "git", "clone", f"file://{home}/origin.git", "anisoprop")
    install_and_use(home, home / "anisoprop", "ARCH=", "OPTIMISE=-O2")
