/* A rank's share of every vector of a basis: its subdomain's nodes, divided among the groups.
 *
 * Vectors are the rows of a matrix, with a column for each node of the slice. They become fields
 * only for a stencil or a solve, which the groups share out by rows. */
#ifndef SOLVE_REDUCED_SLICE_H
#define SOLVE_REDUCED_SLICE_H

#include "solve/reduced/matrix.h"
#include "transport/problem.h"

/* The diagonal of S_WIND counts as one more local term. The rest of S_WIND is skew. */
enum { WIND_DIAGONAL = TERM_COUNT };

typedef struct {
  const Problem *problem;
  int length;
  int *start;       /* [group], among the owned nodes; one more marks the end */
  ptrdiff_t *nodes; /* where the owned nodes are stored */
  Matrix weights;   /* [term], of the local terms */
  double *source;
  int neutral_first, neutral_end; /* outside these columns there is no neutral gas to speak of */
  int batch;                      /* the most rows that the two fields hold */
  double *in, *out;
} Slice;

static inline int slice_batch(int groups) {
  return LANES * (groups > 1 ? groups : 2);
}

Slice *slice_create(const Problem *problem);
void slice_destroy(Slice *slice);

static inline Bins slice_bins(const Slice *slice, int rows) {
  return bins_split(slice->problem->ranks.momentum, 0, rows);
}

/* Collective. The field is on slice_bins(rows), and its halos must be zero. */
void slice_to_field(const Slice *slice, Matrix vectors, double *field);
void slice_from_field(const Slice *slice, const double *field, Matrix vectors);

/* Collective. Sums the entries over all ranks. */
void slice_sum(const Slice *slice, Matrix matrix);
/* Collective. Gives every rank the first one's matrix. Ranks that repeat a small computation may
 * round differently, so whatever acts on the vectors goes through here. */
void slice_agree(const Slice *slice, Matrix *matrix);

#endif
