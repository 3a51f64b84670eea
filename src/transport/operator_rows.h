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

/* Diffusion in flux form. A node's cell and faces hand fluxes to the four rows around them: its
 * own, the next along y, the next along z, and the one beyond both. Each flux is so computed once,
 * and from differences, which keeps a smooth field's digits in single precision. */
typedef struct {
  Lanes *next_y, *next_z, *next_yz; /* on entry, what earlier rows have handed on */
} Handed;

typedef struct {
  Pack own, y, z, yz;
} FourRows;

typedef struct {
  bool aligned; /* whether the aligned term is present */
  bool owned;   /* a row of the halo only hands fluxes on */
  const Lanes *q;
} DiffusionForm;

INLINE FourRows values_at(Row row, int i, int h) {
  return (FourRows){row.x[i].pack[h], row.x[i + row.dy].pack[h], row.x[i + row.dz].pack[h],
                    row.x[i + row.dy + row.dz].pack[h]};
}

/* Adds the fluxes between two neighbouring positions along x to *here, and returns the next's. */
INLINE FourRows add_fluxes(const Real *stencil, Pack laplacian, Pack aligned, bool has_aligned,
                           FourRows x, FourRows next, FourRows *here) {
  const Real *face = stencil + STENCIL_FACE, *w = stencil + STENCIL_CELL;
  Pack along_x = face[0] * laplacian * (x.own - next.own);
  Pack along_y = face[1] * laplacian * (x.own - x.y), along_z = face[2] * laplacian * (x.own - x.z);
  here->own += along_x + along_y + along_z;
  here->y -= along_y;
  here->z -= along_z;
  if (!has_aligned) return (FourRows){.own = -along_x};

  Pack g = aligned * ((w[0] * (next.yz - x.own) + w[1] * (x.yz - next.own)) +
                      (w[2] * (next.z - x.y) + w[3] * (x.z - next.y)));
  *here =
      (FourRows){here->own - w[0] * g, here->y - w[2] * g, here->z + w[3] * g, here->yz + w[1] * g};
  return (FourRows){-along_x - w[1] * g, -w[3] * g, w[2] * g, w[0] * g};
}

/* y = q + diffusion, on pack h of each node. */
INLINE void row_diffusion(Row row, Pack laplacian, Pack aligned, Handed handed, DiffusionForm form,
                          int h) {
  FourRows x = values_at(row, 0, h), unused = {0};
  FourRows here = add_fluxes(row.stencil - STENCIL_SIZE, laplacian, aligned, form.aligned,
                             values_at(row, -1, h), x, &unused);
  for (int i = 0; i < row.length; i++) {
    const Real *stencil = row.stencil + (ptrdiff_t)i * STENCIL_SIZE;
    /* The loops over a row take turns, so the hardware's prefetcher would leave memory idle. */
    if (h == 0) __builtin_prefetch(row.x + row.dz + 2 * row.dy + i);
    if (h == 0 && form.q) __builtin_prefetch(form.q + row.dy + i);
    if (h == PACKS - 1) __builtin_prefetch(stencil + row.dy * STENCIL_SIZE);
    if (h == PACKS - 1) __builtin_prefetch(row.y + row.dy + i, 1);

    FourRows next = values_at(row, i + 1, h);
    FourRows ahead = add_fluxes(stencil, laplacian, aligned, form.aligned, x, next, &here);
    Pack sum = here.own + handed.next_y[i].pack[h] + handed.next_z[i].pack[h];
    if (form.q) sum += form.q[i].pack[h];
    if (form.owned) row.y[i].pack[h] = stencil[STENCIL_ACTIVE] * sum;
    handed.next_y[i].pack[h] = here.y;
    handed.next_z[i].pack[h] = form.aligned ? here.z + handed.next_yz[i].pack[h] : here.z;
    if (form.aligned) handed.next_yz[i].pack[h] = here.yz;
    here = ahead;
    x = next;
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
    __builtin_prefetch(&bin[first].values[(node + row.dy + i) * bin[first].stride]);
    Pack sum = row.y[i].pack[h];
    for (int place = first; place <= last; place++)
      sum += (weight0[i] * factor[0][place] + weight1[i] * factor[1][place]) *
             bin[place].values[(node + i) * bin[place].stride];
    row.y[i].pack[h] = sum;
  }
}

#endif
