/* Coordinates on a subspace in which the two stiffest operators of some bins are diagonal.
 *
 * The first is the bins' mean diffusion, K = S_LAPLACIAN + aligned_share S_ALIGNED, which becomes
 * the identity. The second is one of the other terms; TERM_NEUTRAL then stands for all the gas,
 * S_NEUTRAL + ionised_share S_IONISED. */
#ifndef SOLVE_REDUCED_FRAME_H
#define SOLVE_REDUCED_FRAME_H

#include "solve/reduced/reduced_chain.h"

typedef struct {
  Subspace space;
  Matrix vectors; /* on the basis, which may have grown since */
  Matrix duals;   /* their dots with coefficients on the basis are the nearest coordinates */
  double aligned_share, ionised_share;
  Term second;
  Matrix diagonals;   /* [term], with K for the Laplacian and all the gas as above */
  double decay_reach; /* the largest eigenvalue of S_VOLUME */
} ModeFrame;

/* For some bins of a chain. directions holds orthonormal rows of coefficients on the basis, or has
 * no entries for all of it. NULL if rounding has left K indefinite. */
ModeFrame *mode_frame_create(const ReducedChain *chain, int first_bin, int bin_count,
                             Matrix directions);
void mode_frame_destroy(ModeFrame *frame);

static inline bool mode_frame_diagonalises(const ModeFrame *frame, Term term) {
  return term == TERM_LAPLACIAN || term == frame->second;
}

/* A bin's factor on the frame's operator for this term, at one place of the band. */
static inline double mode_frame_factor(const ModeFrame *frame, const Terms *terms, Term term,
                                       int bin, int place) {
  double factor = terms->band[term][bin][place];
  if (term == TERM_ALIGNED)
    return factor - frame->aligned_share * terms->band[TERM_LAPLACIAN][bin][place];
  if (term == TERM_IONISED)
    return factor - frame->ionised_share * terms->band[TERM_NEUTRAL][bin][place];
  return factor;
}

#endif
