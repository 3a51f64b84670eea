"""Submits jobs through the job scripts, and follows them."""
import re

from runs import wait_until
from support import ROOT, execute

FINAL_STATES = {"COMPLETED", "FAILED", "CANCELLED", "TIMEOUT"}


def submit(script, *arguments, **options):
    """The numbers of the jobs that the script submitted."""
    done = execute([ROOT / "jobscripts" / script, *arguments], **options)
    return re.findall(r"Submitted job (\d+)", done.stdout)


def job_values(job, name):
    """One value, or one for each task of an array."""
    return re.findall(rf"\b{name}=(\S+)", execute(["scontrol", "show", "job", job]).stdout)


def wait_for_end(job):
    """The set of the final states of the job's tasks."""
    wait_until(lambda: set(job_values(job, "JobState")) <= FINAL_STATES, seconds=240, pause=0.3)
    return set(job_values(job, "JobState"))


def release_after_requeue(job):
    """SLURM would hold it for two minutes. A start within the second of the requeue fails."""
    wait_until(lambda: job_values(job, "JobState") == ["PENDING"], pause=0.3)
    execute(["scontrol", "update", f"JobId={job}", "StartTime=now+2"])
