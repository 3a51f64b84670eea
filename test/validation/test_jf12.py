"""Set 3 in the JF12 field on the paper's grid, directly and through cubes."""
import numpy as np

from galaxy_runs import cell_centres, jf12, read, summary, write_cube
from support import ROOT, anisoprop, set_options


def solve(directory, **settings):
    anisoprop("run", ROOT / "input/jf12.yaml", "-o", directory, "--overwrite",
              *set_options(settings))
    assert summary(directory)["converged"]
    return directory


def test_set_3_converges(tmp_path):
    assert read(solve(tmp_path / "run"), "observer/flux").min() >= 0


def test_the_flux_through_a_cube_differs_by_the_interpolation_error(tmp_path):
    def unscaled_protons(name, field):
        result = solve(tmp_path / name, **{"field": field, "nuclei.max_charge": 1,
                                           "grid.energy_GeV_per_n.nodes": 7})
        return read(result, "observer/flux")[0] / summary(result)["normalisation"]

    def error_through(axes):
        field = jf12(*np.meshgrid(*axes, indexing="ij"))
        cube = write_cube(tmp_path / "cube.h5", axes, field, "muG")
        model = f"{{model: table, file: {cube}}}"
        return abs(unscaled_protons("cube", model) / direct - 1).max()

    direct = unscaled_protons("direct", "jf12")
    for cells in 50, 100, 200:
        axes = [cell_centres(16, cells), cell_centres(16, cells), cell_centres(4, cells)]
        print(f"{cells}^3 points: {error_through(axes):.2g}")

    # Those figures depend on which cells' centres lie next to a jump of the field. Two points about
    # each centre stand for cubes far finer than would fit in memory, and must converge.
    def pairs(half_side, cells, spacing):
        points = np.add.outer(cell_centres(half_side, cells), [-0.3 * spacing, 0.7 * spacing])
        return np.concatenate([[-half_side], points.ravel(), [half_side]])

    errors = [error_through([pairs(16, 64, spacing), pairs(16, 64, spacing), pairs(4, 40, spacing)])
              for spacing in (0.1, 0.01, 0.001)]
    print("points 100, 10 and 1 pc apart:", errors)
    assert errors[1] < errors[0] / 3 and errors[2] < errors[1] / 3 and errors[2] < 1e-3
