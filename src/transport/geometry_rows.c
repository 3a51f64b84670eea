/* The entries of the spatial operators, for whatever needs them one by one. */
#include "transport/geometry.h"

#include <string.h>

static const int row_stride[3] = {1, 3, 9};

double geometry_aligned_conductance(const Geometry *geometry, ptrdiff_t node, int axis) {
  double conductance = 0;
  for (int corner = 0; corner < 8; corner++) {
    if (corner >> axis & 1) continue;
    ptrdiff_t cell = node - grid_corner_offset(geometry->grid, corner);
    double step = geometry_corner_weight(geometry, cell, corner | 1 << axis) -
                  geometry_corner_weight(geometry, cell, corner);
    conductance += step * step;
  }
  return conductance;
}

static int corner_entry(int corner) {
  return (corner & 1) + 3 * (corner >> 1 & 1) + 9 * (corner >> 2);
}

static void add_aligned(const Geometry *geometry, ptrdiff_t node, double row[27]) {
  for (int own = 0; own < 8; own++) {
    ptrdiff_t cell = node - grid_corner_offset(geometry->grid, own);
    for (int other = 0; other < 8; other++)
      row[ROW_CENTRE + corner_entry(other) - corner_entry(own)] +=
          geometry_corner_weight(geometry, cell, own) *
          geometry_corner_weight(geometry, cell, other);
  }
}

void row_add_faces(double row[27], int axis, double below, double above) {
  row[ROW_CENTRE] += below + above;
  row[ROW_CENTRE - row_stride[axis]] -= below;
  row[ROW_CENTRE + row_stride[axis]] -= above;
}

void geometry_row(const Geometry *geometry, Term term, ptrdiff_t node, double row[27]) {
  const ptrdiff_t *stride = geometry->grid->stride;
  const double *face = geometry->stencil + node * STENCIL_SIZE + STENCIL_FACE;
  const double *wind = geometry->wind + node * WIND_SIZE, *below = wind - stride[2] * WIND_SIZE;
  memset(row, 0, 27 * sizeof(double));
  if (term == TERM_LAPLACIAN)
    for (int d = 0; d < 3; d++) row_add_faces(row, d, face[d - stride[d] * STENCIL_SIZE], face[d]);
  if (term == TERM_ALIGNED) add_aligned(geometry, node, row);
  if (term == TERM_WIND_DAMPING) row_add_faces(row, 2, below[WIND_DAMPING], wind[WIND_DAMPING]);
  if (term == TERM_WIND) {
    row[ROW_CENTRE] = wind[WIND_FLUX] - below[WIND_FLUX];
    row[ROW_CENTRE - row_stride[2]] = -below[WIND_FLUX];
    row[ROW_CENTRE + row_stride[2]] = wind[WIND_FLUX];
  }
}
