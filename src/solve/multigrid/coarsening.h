/* Which nodes the next coarser level keeps, and which ranks hold it. */
#ifndef SOLVE_MULTIGRID_COARSENING_H
#define SOLVE_MULTIGRID_COARSENING_H

#include "grid/axis.h"

/* The coarse nodes are some of the fine ones. Returns false where none can be dropped.
 * *spacing carries the size aimed at from level to level; start it at 0. */
bool coarsen_axes(const Axis fine[3], double *spacing, Axis coarse[3]);

/* The nodes of all coarser levels together, relative to these. */
double coarse_nodes_per_fine(const Axis fine[3]);

/* As many of the fine level's ranks as have enough nodes to work on. */
void coarsen_ranks(const Axis coarse[3], const int fine_ranks[3], int coarse_ranks[3]);

#endif
