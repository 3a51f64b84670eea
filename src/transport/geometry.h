/* The spatial operators of transport/terms.h on one grid, stored once for all isotopes and bins. */
#ifndef TRANSPORT_GEOMETRY_H
#define TRANSPORT_GEOMETRY_H

#include "grid/grid.h"
#include "physics/galaxy.h"
#include "transport/terms.h"

/* Arrays have an entry for each stored node. The local weights and the source are zero in the halo
 * and outside grid.radius_kpc. */
typedef struct Geometry {
  const Grid *grid;
  double *weight[LOCAL_TERM_COUNT]; /* the diagonal S of term TERM_FIRST_LOCAL + i */
  double *source;                   /* the source's shape, integrated over each node's volume */
  double wind_length;               /* the largest |V| dz / D, for unit wind speed and D_perp */
} Geometry;

/* Collective. radius is that of grid.radius_kpc, or 0. */
Geometry *geometry_create(const Grid *grid, const Galaxy *galaxy, double radius);
void geometry_destroy(Geometry *geometry);

#endif
