"""The job scripts under a real SLURM."""
import pytest

from jobs import job_values, release_after_requeue, submit, wait_for_end
from runs import ENDLESS, MODEL, SMALL, assert_same_result, grid, run, summary, table, wait_until
from support import anisoprop, execute, set_options

# Long enough for a signal to find it at work.
LONG = {**SMALL, **grid(41, 41, 25, 24), "nuclei.max_charge": 8}


@pytest.fixture(scope="module")
def uninterrupted(tmp_path_factory):
    directory = tmp_path_factory.mktemp("uninterrupted")
    run(directory, settings=LONG)
    return directory


def submit_and_await_solving(directory, ranks):
    [job] = submit("high_resolution.sh", ranks, "30:00", MODEL, directory, *set_options(LONG))
    log = directory / f"slurm-{job}.log"
    wait_until(lambda: log.exists() and "Output:" in log.read_text())
    return job, log


@pytest.mark.parametrize("launcher, ranks", [("srun --mpi=pmix", 4), ("mpirun --bind-to none", 2)])
def test_signal_checkpoint_requeue_finish(tmp_path, site, uninterrupted, launcher, ranks):
    site.write_text(site.read_text() + f"LAUNCHER=({launcher})\n")
    directory = tmp_path / "50% of $(my) 'run'"
    job, log = submit_and_await_solving(directory, ranks)
    execute(["scancel", "--batch", "--signal=USR1", job])
    wait_until(lambda: "Requeueing" in log.read_text())
    assert (directory / "checkpoint.h5").exists() and not (directory / "result.h5").exists()
    release_after_requeue(job)
    assert wait_for_end(job) == {"COMPLETED"}, log.read_text()
    assert job_values(job, "Restarts") == ["1"]
    assert summary(directory)["checkpoints"]["resumed"] and summary(directory)["ranks"] == ranks
    assert_same_result(directory, uninterrupted)


def test_slurm_itself_warns_before_the_time_limit(tmp_path, site):
    """The warning is due at once, and comes at the controller's next look at its clock."""
    site.write_text(site.read_text() + "WARNING_SECONDS=1800\nMAX_RESTARTS=0\n")
    options = set_options({**SMALL, **ENDLESS})
    [job] = submit("high_resolution.sh", 1, "30:00", MODEL, tmp_path, *options)
    assert wait_for_end(job) == {"FAILED"} and job_values(job, "ExitCode") == ["75:0"]
    assert "MAX_RESTARTS" in (tmp_path / f"slurm-{job}.log").read_text()


def test_a_cancelled_job_checkpoints_and_stays_cancelled(tmp_path):
    job, log = submit_and_await_solving(tmp_path, 2)
    execute(["scancel", job])
    assert wait_for_end(job) == {"CANCELLED"}
    assert (tmp_path / "checkpoint.h5").exists(), log.read_text()
    assert job_values(job, "Restarts") == ["0"]


def test_a_mistake_is_found_before_submitting(tmp_path):
    assert not submit("high_resolution.sh", 2, "10", MODEL, tmp_path, "--set", "gird=1", status=2)


@pytest.mark.parametrize("kind", ["strong", "weak"])
def test_scaling_jobs_give_a_report(tmp_path, kind):
    jobs = submit(f"{kind}_scaling.sh", "1,2,4", "30:00", MODEL, tmp_path, *set_options(SMALL))
    assert [wait_for_end(job) for job in jobs] == [{"COMPLETED"}] * 3
    anisoprop("scaling", tmp_path)
    report = table((tmp_path / "scaling.csv").read_text())
    assert list(report["ranks"]) == [1, 2, 4]
    growth = report["unknowns"] / report["unknowns"][0]
    assert growth == pytest.approx([1, 1, 1] if kind == "strong" else [1, 2, 4], rel=0.2)
    assert (tmp_path / "scaling.png").stat().st_size > 0
