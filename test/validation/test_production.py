"""The production model of set 3 stays positive, and gives the paper's model at the Sun."""
from comparisons import solve, spectrum
from runs import summary


def test_no_density_is_negative(tmp_path):
    for name in "set3_production", "set3":
        solve(f"{name}.yaml", tmp_path / name, {"output.fields": "[]"}, ranks=2)
    lowest = {name: min(isotope["most_negative"]
                        for isotope in summary(tmp_path / name)["isotopes"].values())
              for name in ("set3_production", "set3")}
    ratio = spectrum(tmp_path / "set3_production", "B/C")[1] / spectrum(tmp_path / "set3", "B/C")[1]
    print(f"\nmost negative: {lowest}; B/C differs by at most {abs(ratio - 1).max():.2%}", end=" ")
    assert lowest["set3_production"] > -1e-6
    assert abs(ratio - 1).max() < 0.02
