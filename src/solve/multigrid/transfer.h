/* Trilinear interpolation between two levels, and its transpose.
 *
 * Each rank works between its fine nodes and a copy of the coarse nodes around them, whoever owns
 * those. The levels may so be split differently, and the coarse one over fewer ranks. */
#ifndef SOLVE_MULTIGRID_TRANSFER_H
#define SOLVE_MULTIGRID_TRANSFER_H

#include "transport/geometry.h"

typedef struct Transfer Transfer;

/* All are collective over the fine ranks. coarse is NULL on ranks that hold none of it. */
Transfer *transfer_create(const Geometry *fine, const Axis coarse_axes[3], const Grid *coarse);
void transfer_destroy(Transfer *transfer);

void transfer_restrict(Transfer *transfer, int blocks, const float *fine, float *coarse);
void transfer_add_interpolated(Transfer *transfer, int blocks, const float *coarse, float *fine);

#endif
