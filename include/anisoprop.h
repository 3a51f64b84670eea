/* anisoprop: anisotropic transport of Galactic cosmic rays in three dimensions.
 *
 * A call that returns anything but ANISO_OK fills its AnisoError, which may be NULL. */
#ifndef ANISOPROP_H
#define ANISOPROP_H

#include <anisoprop_status.h>

#define ANISO_VERSION "0.1.0"

#ifdef __cplusplus
extern "C" {
#endif

/* The release of the library, and the revision it was built from where that is known. */
const char *aniso_version(void);

/* Starts MPI and PETSc, unless the caller has. Collective over MPI_COMM_WORLD. argv holds the
 * program's name and then PETSc options; it may be NULL. Models need neither call. */
AnisoStatus aniso_initialize(int argc, char *const argv[], AnisoError *error);
/* Ends what aniso_initialize started, and only that. Call it after a failed start too. */
void aniso_finalize(void);

/* Every setting of a run. Keys that are not given have their defaults. */
typedef struct AnisoModel AnisoModel;

/* On failure *model is NULL. Paths are relative to the file, or to the working directory. */
AnisoStatus aniso_model_read(const char *path, AnisoModel **model, AnisoError *error);
AnisoStatus aniso_model_parse(const char *yaml, AnisoModel **model, AnisoError *error);
AnisoModel *aniso_model_copy(const AnisoModel *model);
void aniso_model_destroy(AnisoModel *model);

/* Gives a dotted key a YAML value, as --set does. A failure leaves the model as it was. */
AnisoStatus aniso_model_set(AnisoModel *model, const char *key, const char *value,
                            AnisoError *error);
AnisoStatus aniso_model_set_number(AnisoModel *model, const char *key, double value,
                                   AnisoError *error);
AnisoStatus aniso_model_get_number(const AnisoModel *model, const char *key, double *value,
                                   AnisoError *error);

/* The checks that join several keys. */
AnisoStatus aniso_model_check(const AnisoModel *model, AnisoError *error);
/* Every key, as a model file. Release it with free(). */
char *aniso_model_to_yaml(const AnisoModel *model);

#ifdef __cplusplus
}
#endif

#include <anisoprop_run.h>

#endif
