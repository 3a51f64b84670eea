/* The operator's arithmetic on one row of nodes along x, for the eight bins of a block. */
#ifndef TRANSPORT_OPERATOR_ROWS_H
#define TRANSPORT_OPERATOR_ROWS_H

#include "transport/geometry.h"
#include "transport/pack.h"

/* Every pointer is at the row's first node. */
typedef struct {
  int length;
  ptrdiff_t dy, dz; /* strides, in nodes */
  const Real *stencil, *wind;
  const Lanes *x;
  Lanes *y;
} Row;

/* g = factor x G x in the cells above a row's nodes, and in the cell before the first. */
INLINE void row_aligned_gradient(Row row, Lanes factor, Lanes *restrict g) {
  const Lanes *x00 = row.x, *x10 = x00 + row.dy, *x01 = x00 + row.dz, *x11 = x01 + row.dy;
  for (int i = -1; i < row.length; i++) {
    const Real *w = row.stencil + (ptrdiff_t)i * STENCIL_SIZE + STENCIL_CELL;
    FOR_EACH_PACK(h) {
      g[i].pack[h] = factor.pack[h] * (w[0] * (x11[i + 1].pack[h] - x00[i].pack[h]) +
                                       w[1] * (x11[i].pack[h] - x00[i + 1].pack[h]) +
                                       w[2] * (x01[i + 1].pack[h] - x10[i].pack[h]) +
                                       w[3] * (x01[i].pack[h] - x10[i + 1].pack[h]));
    }
  }
}

/* G^T g at node i. `lower` and `upper` hold the rows of cells above the row, in the planes below
 * and above it; the rows of cells before them lie dy earlier. */
INLINE Pack aligned_divergence(Row row, const Lanes *lower, const Lanes *upper, int i, int h) {
  const Real *w11 = row.stencil + (ptrdiff_t)i * STENCIL_SIZE + STENCIL_CELL;
  const Real *w01 = w11 - row.dy * STENCIL_SIZE, *w10 = w11 - row.dz * STENCIL_SIZE;
  const Real *w00 = w10 - row.dy * STENCIL_SIZE;
  const Lanes *g00 = lower - row.dy, *g10 = lower, *g01 = upper - row.dy, *g11 = upper;
  return (w00[0 - STENCIL_SIZE] * g00[i - 1].pack[h] + w00[1] * g00[i].pack[h] +
          w10[2 - STENCIL_SIZE] * g10[i - 1].pack[h] + w10[3] * g10[i].pack[h]) -
         (w01[3 - STENCIL_SIZE] * g01[i - 1].pack[h] + w01[2] * g01[i].pack[h] +
          w11[1 - STENCIL_SIZE] * g11[i - 1].pack[h] + w11[0] * g11[i].pack[h]);
}

/* Differences first, so that a smooth field loses no digits in single precision. */
INLINE Pack laplacian(Row row, int i, int h) {
  const Real *face = row.stencil + (ptrdiff_t)i * STENCIL_SIZE + STENCIL_FACE;
  const Lanes *x = row.x + i;
  Pack centre = x->pack[h];
  return (face[0] * (centre - x[1].pack[h]) + face[0 - STENCIL_SIZE] * (centre - x[-1].pack[h]) +
          face[1] * (centre - x[row.dy].pack[h])) +
         (face[1 - row.dy * STENCIL_SIZE] * (centre - x[-row.dy].pack[h]) +
          face[2] * (centre - x[row.dz].pack[h]) +
          face[2 - row.dz * STENCIL_SIZE] * (centre - x[-row.dz].pack[h]));
}

/* y = q + diffusion. q and the planes of g may be NULL. */
INLINE void row_diffusion(Row row, Lanes factor, const Lanes *lower, const Lanes *upper,
                          const Lanes *q) {
  for (int i = 0; i < row.length; i++) {
    Real active = row.stencil[(ptrdiff_t)i * STENCIL_SIZE + STENCIL_ACTIVE];
    Lanes sum;
    FOR_EACH_PACK(h) {
      sum.pack[h] = factor.pack[h] * laplacian(row, i, h);
      if (upper) sum.pack[h] += aligned_divergence(row, lower, upper, i, h);
      if (q) sum.pack[h] += q[i].pack[h];
    }
    FOR_EACH_PACK(h) row.y[i].pack[h] = active * sum.pack[h];
  }
}

INLINE void row_add_wind(Row row, Lanes speed, Lanes damping) {
  for (int i = 0; i < row.length; i++) {
    const Real *above = row.wind + (ptrdiff_t)i * WIND_SIZE, *below = above - row.dz * WIND_SIZE;
    Real active = row.stencil[(ptrdiff_t)i * STENCIL_SIZE + STENCIL_ACTIVE];
    FOR_EACH_PACK(h) {
      Pack centre = row.x[i].pack[h], up = row.x[i + row.dz].pack[h];
      Pack down = row.x[i - row.dz].pack[h];
      Pack carried = above[WIND_FLUX] * (centre + up) - below[WIND_FLUX] * (centre + down);
      Pack damped = above[WIND_DAMPING] * (centre - up) + below[WIND_DAMPING] * (centre - down);
      row.y[i].pack[h] += active * (speed.pack[h] * carried + damping.pack[h] * damped);
    }
  }
}

/* Two local terms at once, which halves the passes over the row. */
typedef struct {
  const Real *weight[2];
  Lanes inside[2][BAND_WIDTH];  /* on the lanes of the same block */
  Lanes outside[2][BAND_WIDTH]; /* on the bins just outside the block, at the same places */
} TermPair;

/* Places from `first` to `last` of the band. A load that is shifted by some lanes brings in a
 * neighbouring node's values at one end, where the factors are zero. */
INLINE void row_add_local(Row row, const TermPair *pair, ptrdiff_t node, int first, int last) {
  const Real *weight0 = pair->weight[0] + node, *weight1 = pair->weight[1] + node;
  FOR_EACH_PACK(h) {
    Pack factor[2][BAND_WIDTH];
    for (int place = first; place <= last; place++)
      for (int t = 0; t < 2; t++) factor[t][place] = pair->inside[t][place].pack[h];
    for (int i = 0; i < row.length; i++) {
      Pack sum = row.y[i].pack[h];
      for (int place = first; place <= last; place++)
        sum += (weight0[i] * factor[0][place] + weight1[i] * factor[1][place]) *
               *(const Pack *)((const Real *)&row.x[i].pack[h] + place - BAND_SELF);
      row.y[i].pack[h] = sum;
    }
  }
}

/* One bin of another block, of this rank or another. */
typedef struct {
  const Real *values; /* NULL if the bin is not needed */
  ptrdiff_t stride;
} OutsideBin;

INLINE void row_add_outside(Row row, const TermPair *pair, ptrdiff_t node,
                            const OutsideBin bins[BAND_WIDTH], int h, int first, int last) {
  const Real *weight0 = pair->weight[0] + node, *weight1 = pair->weight[1] + node;
  Pack factor[2][BAND_WIDTH];
  OutsideBin bin[BAND_WIDTH];
  for (int place = first; place <= last; place++) {
    for (int t = 0; t < 2; t++) factor[t][place] = pair->outside[t][place].pack[h];
    bin[place] = bins[place];
  }
  for (int i = 0; i < row.length; i++) {
    Pack sum = row.y[i].pack[h];
    for (int place = first; place <= last; place++)
      sum += (weight0[i] * factor[0][place] + weight1[i] * factor[1][place]) *
             bin[place].values[(node + i) * bin[place].stride];
    row.y[i].pack[h] = sum;
  }
}

#endif
