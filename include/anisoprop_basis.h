/* Evaluates a saved reduced basis: a 3D model for other coefficients, without a grid.
 *
 * It needs neither MPI nor aniso_initialize. A basis learns from its evaluations, so the first ones
 * in a region of parameters are the slowest, and each thread needs a basis of its own. */
#ifndef ANISOPROP_BASIS_H
#define ANISOPROP_BASIS_H

#include <anisoprop.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct AnisoBasis AnisoBasis;

/* path is a basis file, or a directory that holds basis.h5. On failure *basis is NULL. */
AnisoStatus aniso_basis_open(const char *path, AnisoBasis **basis, AnisoError *error);
void aniso_basis_close(AnisoBasis *basis);

/* The present model, at first the one that the basis was started on. It lasts until a key is set.
 */
const AnisoModel *aniso_basis_model(const AnisoBasis *basis);
/* These belong to the basis. The energies are kinetic, per nucleon, in GeV. */
int aniso_basis_energy_count(const AnisoBasis *basis);
const double *aniso_basis_energies(const AnisoBasis *basis);

/* As aniso_model_set, but they refuse a key that would change the geometry. */
AnisoStatus aniso_basis_set(AnisoBasis *basis, const char *key, const char *value,
                            AnisoError *error);
AnisoStatus aniso_basis_set_number(AnisoBasis *basis, const char *key, double value,
                                   AnisoError *error);

/* The calls below solve the present model if need be. Where the estimate of its residual passes
 * solver.tolerance, they write no value and return ANISO_NOT_CONVERGED. */

/* The flux of "H-1" or "B" at the observer, in (m^2 s sr)^-1 per unit of the axis, or a ratio such
 * as "B/C", at `count` points x of the axis: "ekn", "rigidity", "ek" or "etot". With x = NULL they
 * are the basis's energies, and the axis must be "ekn". modulation_GV is 0 for the interstellar
 * spectrum. */
AnisoStatus aniso_basis_spectrum(AnisoBasis *basis, const char *quantity, const char *axis,
                                 int count, const double *x, double modulation_GV, double *values,
                                 AnisoError *error);

typedef struct {
  double amplitude, l_deg, b_deg, ra_deg, dec_deg, equatorial_amplitude;
} AnisoDipole;

/* Of an isotope or an element, one for each of the basis's energies. */
AnisoStatus aniso_basis_dipole(AnisoBasis *basis, const char *nucleus, AnisoDipole *dipoles,
                               AnisoError *error);

/* The error estimate behind the last values: the largest relative residual on the full grid, over
 * all bins and the isotopes that were solved. NaN if the present model has given none. */
double aniso_basis_residual(const AnisoBasis *basis);

#ifdef __cplusplus
}
#endif

#endif
