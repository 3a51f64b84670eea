/* Runs a model and reads its result. */
#ifndef ANISOPROP_RUN_H
#define ANISOPROP_RUN_H

#include <anisoprop.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Flags of aniso_run, as the options of the same names of "anisoprop run". */
enum { ANISO_RUN_OVERWRITE = 1, ANISO_RUN_RESUME = 2 };

/* Checks and solves the model and writes the directory, as "anisoprop run" does, but catches no
 * signals. Collective over MPI_COMM_WORLD; call aniso_initialize first. */
AnisoStatus aniso_run(const AnisoModel *model, const char *directory, unsigned flags,
                      AnisoError *error);

/* A stored result. Reading it needs neither MPI nor aniso_initialize. */
typedef struct AnisoResult AnisoResult;

/* path is a run's directory, or a result or snapshot file. On failure *result is NULL. */
AnisoStatus aniso_result_open(const char *path, AnisoResult **result, AnisoError *error);
void aniso_result_close(AnisoResult *result);

/* These belong to the result. The energies are kinetic, per nucleon, in GeV. */
const AnisoModel *aniso_result_model(const AnisoResult *result);
int aniso_result_energy_count(const AnisoResult *result);
const double *aniso_result_energies(const AnisoResult *result);

/* Writes one value for each energy: the flux of "H-1" or "B" in (m^2 s sr GeV/n)^-1, or a ratio
 * such as "B/C". position_kpc is NULL for the observer; another point needs the fields of the
 * isotopes. modulation_GV is 0 for the interstellar spectrum. */
AnisoStatus aniso_result_spectrum(const AnisoResult *result, const char *quantity,
                                  const double position_kpc[3], double modulation_GV,
                                  double *values, AnisoError *error);

#ifdef __cplusplus
}
#endif

#endif
