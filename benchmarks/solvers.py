"""Set 3's protons by each method and on two ranks, and with wind and reacceleration."""
from timed_runs import PROTONS, fastest_of_each, run, say

ALL_TERMS = {"wind.gradient_km_s_kpc": 10, "reacceleration.alfven_km_s": 30}


def main() -> None:
    multigrid, by_space, by_momentum, all_terms = fastest_of_each(
        (PROTONS, 1), ({**PROTONS, "solver.momentum_groups": 1}, 2),
        ({**PROTONS, "solver.momentum_groups": 2}, 2), ({**PROTONS, **ALL_TERMS}, 1))
    say(f"multigrid: {multigrid}")
    for split, other in ("space", by_space), ("momentum", by_momentum):
        say(f"2 ranks by {split}: {other}; {multigrid.seconds / other.seconds:.2f}x faster than 1")
    say(f"with wind and reacceleration: {all_terms}; "
        f"{all_terms.seconds / multigrid.seconds:.2f}x the time")
    for method in "hv", "amg":
        other = run({**PROTONS, "solver.method": method})
        say(f"{method}: {other}; multigrid is {other.seconds / multigrid.seconds:.1f}x faster")
    for method in "multigrid", "hv":
        other = run({**PROTONS, "solver.method": method, "grid.energy_GeV_per_n.nodes": 48})
        say(f"48 bins by {method}: {other.gigabytes:.2f} GB")


if __name__ == "__main__":
    main()
