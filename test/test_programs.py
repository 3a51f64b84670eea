"""Runs the test programs written in C, which `make test` builds."""
import pytest

from support import BUILD, ROOT, SANITIZED, execute


def names_in(folder):
    return sorted(source.stem for source in (ROOT / "test" / folder).glob("test_*.c"))


def built(folder, name):
    program = BUILD / "test" / folder / name
    assert program.exists(), "build the test programs with: make test-programs"
    return program


def starts_mpi(program):
    symbols = program.read_bytes()
    return b"MPI_Init\0" in symbols or b"PetscInitialize" in symbols


@pytest.mark.parametrize("name", names_in("unit"))
def test_unit(name):
    program = built("unit", name)
    finds_leaks = SANITIZED and not starts_mpi(program)
    execute([program], cwd=ROOT, env={"ASAN_OPTIONS": f"detect_leaks={int(finds_leaks)}"})


@pytest.mark.parametrize("ranks", [1, 2, 3, 4, 6])
@pytest.mark.parametrize("name", names_in("parallel"))
def test_parallel(name, ranks):
    execute([built("parallel", name)], ranks=ranks, cwd=ROOT)
