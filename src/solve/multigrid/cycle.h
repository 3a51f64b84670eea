/* A geometric V-cycle in single precision. Every level discretises the Galaxy anew. */
#ifndef SOLVE_MULTIGRID_CYCLE_H
#define SOLVE_MULTIGRID_CYCLE_H

#include "transport/problem.h"

typedef struct Level Level;

/* The degrees of the Chebyshev polynomials that smooth before and after the coarse correction. */
typedef struct {
  int finest, coarser;
} Sweeps;

/* All are collective. Returns the finest level. */
Level *levels_create(const Problem *problem);
void levels_destroy(Level *level);

void levels_prepare(Level *level, const Bins *bins, const Terms *terms, Sweeps sweeps);
/* From now on, smooths with plain damping in place of Chebyshev's weights. */
void levels_damp(Level *level);
void levels_apply(const Level *level, const float *source, float *solution);

#endif
