/* Relaxation on one level: line solves along z and, where the bins are tightly coupled, along p. */
#ifndef SOLVE_MULTIGRID_SMOOTHER_H
#define SOLVE_MULTIGRID_SMOOTHER_H

#include "grid/bins.h"
#include "transport/geometry.h"

typedef struct Smoother Smoother;

/* Collective. The geometry has both precisions now; later only the single one is read. */
Smoother *smoother_create(const Geometry *geometry);
void smoother_destroy(Smoother *smoother);

/* bins is borrowed until the next call. */
void smoother_prepare(Smoother *smoother, const Bins *bins, const Terms *terms);

/* Collective. x = weight M^-1 residual, or x += that, where the eigenvalues of M^-1 A lie in
 * (0, 2]. work may be the residual. */
void smoother_apply(const Smoother *smoother, const float *residual, float weight, bool adds,
                    float *work, float *x);

#endif
