/* The spatial operators applied to some vectors of a slice. */
#ifndef SOLVE_REDUCED_IMAGES_H
#define SOLVE_REDUCED_IMAGES_H

#include "solve/reduced/slice.h"
#include "solve/reduced/subspace.h"

/* Products over a slice go in pieces of this many nodes, which stay in cache. */
enum { PIECE_LENGTH = 512 };

/* The terms of a subspace, with TERM_NEUTRAL last, so that pieces without it are just shorter. */
typedef struct {
  int count;
  int at[WIND_DIAGONAL + 1];
} TermList;

TermList term_list(const Subspace *space, bool with_wind_diagonal);

/* They come first. */
int stencil_count(TermList terms);

static inline bool piece_has_neutral_gas(const Slice *slice, int first) {
  return first < slice->neutral_end && first + PIECE_LENGTH > slice->neutral_first;
}

/* Only the stencils' images are stored. */
typedef struct {
  const Slice *slice;
  TermList terms;
  Matrix vectors; /* borrowed */
  Matrix stencil[TERM_FIRST_LOCAL];
} Images;

/* Collective. storage has room for the vectors once for each stencil in the list. */
Images images_of(const Slice *slice, TermList terms, Matrix vectors, Matrix storage);

/* Writes [term in the list][vector] for the piece that starts at a column, and returns the part of
 * the buffer that it has filled. */
Matrix images_piece(const Images *images, int first, Matrix buffer);

/* Collective. Applies to each of up to slice->batch vectors the terms of its own bin. */
void apply_terms(const Slice *slice, const Terms *terms, Matrix vectors, Matrix images);

#endif
