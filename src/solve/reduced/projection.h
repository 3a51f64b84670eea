/* The part of a basis that needs no grid. */
#ifndef SOLVE_REDUCED_PROJECTION_H
#define SOLVE_REDUCED_PROJECTION_H

#include "solve/reduced.h"
#include "solve/reduced/subspace.h"

/* The Laplacians of the basis's vectors are close to orthonormal, so the 2-norm of a change in the
 * coefficients tells the change in the residual. */
struct Projection {
  Model *model;
  double wind_length;
  bool vanishes[TERM_COUNT];
  double source_sketch[SKETCH_SIZE];
  Subspace space;
  struct Patches *patches; /* a cache, which evaluations fill */
};

/* Takes over the model. The rest is empty. */
Projection *projection_create(Model *model);

#endif
