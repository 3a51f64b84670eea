/* Axes whose cells grow smoothly away from the points of grid.refine. */
#ifndef GRID_STRETCH_H
#define GRID_STRETCH_H

#include "grid/axis.h"

enum { STRETCH_MAX_NODES = 20000 };

/* Empty if it would need more than STRETCH_MAX_NODES, or cells that rounding would spoil. */
Axis stretch_axis(const GridSettings *grid, int direction);

#endif
