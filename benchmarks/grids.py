"""Multigrid on finer grids, and on the stretched one that resolves the local field."""
from timed_runs import INPUT, PROTONS, Settings, fastest_of_each, grid, run, say

FEW_BINS: Settings = {**PROTONS, "grid.energy_GeV_per_n.nodes": 16}
CONSTANT_ANISOTROPY = {**PROTONS, "diffusion.delta_perp": 0.3,
                       "grid.energy_GeV_per_n": "{min: 10, max: 1000, nodes: 8}"}


def report_growth() -> None:
    small, large = fastest_of_each((FEW_BINS, 1), ({**FEW_BINS, **grid(141, 89)}, 1), rounds=2)
    say(f"{large.nodes / small.nodes:.1f}x the nodes: {large.seconds / small.seconds:.1f}x the "
        f"time, {large.gigabytes / small.gigabytes:.1f}x the memory ({small}; {large})")
    coarse, fine = run(CONSTANT_ANISOTROPY), run({**CONSTANT_ANISOTROPY, **grid(129, 81)})
    say(f"D_perp/D_par = 0.01: {coarse.iterations} iterations, and {fine.iterations} with cells "
        "half the size")


def report_stretching() -> None:
    model = INPUT / "local_field.yaml"
    uniform = run({"solver.method": "multigrid", "grid.refine": "[]"}, model)
    multigrid, amg = (run({"solver.method": method}, model) for method in ("multigrid", "amg"))
    say(f"local field by multigrid: {multigrid}; {uniform.iterations} iterations unstretched")
    say(f"local field by amg: {amg}; multigrid is {amg.seconds / multigrid.seconds:.1f}x faster")


if __name__ == "__main__":
    report_growth()
    report_stretching()
