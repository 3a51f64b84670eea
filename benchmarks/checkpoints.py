"""What checkpoints cost. They are written every few seconds, and scaled to the default interval."""
from timed_runs import run, say

DEFAULT_INTERVAL_SECONDS = 30 * 60


def main() -> None:
    for method in "multigrid", "reduced":
        record = run({"solver.method": method, "checkpoint.interval_minutes": 0.02,
                      "nuclei.max_charge": 8}, ranks=2).checkpoints
        seconds = record["seconds"] / record["written"]
        say(f"{method}: {record['written']} checkpoints of {seconds:.2f} s each, the last of "
            f"{record['bytes'] / 1e9:.2f} GB: {seconds / DEFAULT_INTERVAL_SECONDS:.2%} of a run at "
            "the default interval")


if __name__ == "__main__":
    main()
