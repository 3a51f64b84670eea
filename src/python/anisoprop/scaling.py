"""anisoprop scaling: speed-up, efficiency and the split of time, from the summaries of runs."""
from __future__ import annotations

import json
import math
from dataclasses import dataclass
from pathlib import Path

from matplotlib.figure import Figure

from .errors import InputError, warn
from .plot import Parser
from .stored import read_text
from .style import saved_figure

# The summary's activities that have a column of their own. All others count as computing.
ACTIVITIES = {"ghost_exchange": "ghost exchange", "line_solve": "line solves",
              "reduction": "reductions", "file_io": "I/O"}
PARTS = {"compute": "compute", **ACTIVITIES}
SUMMARY_VERSION = 1

Row = dict[str, float]


@dataclass(frozen=True)
class Run:
    ranks: int
    method: str
    unknowns: int
    iterations: int
    seconds: float
    parts: dict[str, float]
    peak_bytes: float


def read_run(path: Path) -> Run | None:
    """None, with a warning, for a run whose time does not stand for a whole solve."""
    try:
        summary = json.loads(read_text(path))
        if summary["format_version"] > SUMMARY_VERSION:
            raise InputError(f"{path}: was written by a newer release")
        if not summary["converged"] or summary["checkpoints"]["resumed"]:
            cause = "was resumed" if summary["converged"] else "did not converge"
            warn(f"{path.parent}: left out, because the run {cause}")
            return None
        seconds = float(summary["seconds"]["total"])
        parts = {name: float(summary["activities"][name]["seconds"]) for name in ACTIVITIES}
        return Run(ranks=int(summary["ranks"]), method=str(summary["method"]),
                   unknowns=math.prod(summary["grid"].values()) * len(summary["isotopes"]),
                   iterations=int(summary["iterations"]), seconds=seconds,
                   parts={"compute": seconds - sum(parts.values()), **parts},
                   peak_bytes=max(peak or 0 for peak in summary["memory"]["peak_bytes"]))
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise InputError(f"{path}: is not the summary of a run ({error!r})") from error


def read_runs(directory: Path) -> list[Run]:
    found = (read_run(path) for path in sorted(directory.glob("*/summary.json")))
    runs = sorted((run for run in found if run), key=lambda run: run.ranks)
    if not runs:
        raise InputError(f"{directory}: none of its subdirectories holds a finished run")
    if len({run.method for run in runs}) > 1:
        warn("the runs used different methods; set solver.method to compare like with like")
    return runs


def tabulate(runs: list[Run]) -> list[Row]:
    """Speed is unknowns a second, which serves strong and weak scaling alike."""
    first = runs[0]
    rows = []
    for run in runs:
        speedup = (run.unknowns / run.seconds) / (first.unknowns / first.seconds)
        rows.append({"ranks": run.ranks, "unknowns": run.unknowns, "iterations": run.iterations,
                     "seconds": run.seconds, "speedup": speedup,
                     "efficiency": speedup * first.ranks / run.ranks,
                     **{f"{name}_s": seconds for name, seconds in run.parts.items()},
                     "peak_MB": run.peak_bytes / 1e6})
    return rows


def cells(rows: list[Row], digits: int) -> list[list[str]]:
    return [list(rows[0])] + [
        [f"{value:.0f}" if value >= 10**digits else f"{value:.{digits}g}" for value in row.values()]
        for row in rows]


def aligned(lines: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*lines)]
    return "\n".join("  ".join(map(str.rjust, line, widths)) for line in lines)


def draw(figure: Figure, rows: list[Row]) -> None:
    speedup, efficiency, split = figure.subplots(1, 3)
    ranks = [row["ranks"] for row in rows]
    labels = [str(count) for count in ranks]
    speedup.loglog(ranks, [count / ranks[0] for count in ranks], "k:", label="ideal")
    speedup.loglog(ranks, [row["speedup"] for row in rows], "o-", label="measured")
    speedup.set_ylabel(f"unknowns a second, relative to {ranks[0]} rank(s)")
    speedup.yaxis.set_major_formatter("{x:g}")
    speedup.legend()
    efficiency.semilogx(ranks, [row["efficiency"] for row in rows], "o-")
    efficiency.axhline(1, color="k", linestyle=":")
    efficiency.set(ylabel="efficiency", ylim=(0, None))
    for axes in speedup, efficiency:
        axes.set_xticks(ranks, labels)
    below = [0.0] * len(rows)
    for name, label in PARTS.items():
        shares = [100 * row[f"{name}_s"] / row["seconds"] for row in rows]
        split.bar(range(len(rows)), shares, bottom=below, label=label, tick_label=labels)
        below = [low + share for low, share in zip(below, shares)]
    split.set(ylabel="share of the time (%)", ylim=(0, 100))
    split.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    for axes in speedup, efficiency, split:
        axes.set_xlabel("ranks")
        axes.minorticks_off()


def main(arguments: list[str]) -> int:
    parser = Parser(prog="anisoprop scaling", description=__doc__)
    parser.add_argument("directory", type=Path)
    directory = parser.parse_args(arguments).directory
    rows = tabulate(read_runs(directory))
    print(aligned(cells(rows, 3)))
    lines = ["# anisoprop scaling report; format version 1", *map(",".join, cells(rows, 6))]
    (directory / "scaling.csv").write_text("\n".join(lines) + "\n")
    with saved_figure(directory / "scaling.png", 10.5, 3.2) as figure:
        draw(figure, rows)
    print(f"Wrote {directory / 'scaling.csv'} and {directory / 'scaling.png'}")
    return 0
