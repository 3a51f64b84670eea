/* The equations of a model's isotopes, and their solutions as coefficients on a basis. */
#ifndef SOLVE_REDUCED_REDUCED_CHAIN_H
#define SOLVE_REDUCED_REDUCED_CHAIN_H

#include "solve/reduced/projection.h"

typedef struct {
  int isotope; /* in the network */
  Equation *equation;
  int iterations;
} Link;

/* Matrices have a row for each link and bin, with the bins fastest. */
typedef struct {
  const Projection *projection;
  const Model *model;
  const Network *network;
  Axis energy;
  int count, bins;
  Link *links;
  int *link_of; /* [isotope] */
  Matrix coefficients;
  Matrix samples;
  Matrix scales;    /* one column: what the residual is relative to, by the sketch */
  Matrix residuals; /* sketches, over the scales */
} ReducedChain;

/* Holds the wanted isotopes, their ancestors and H-1; NULL wants all. Borrows its arguments. */
ReducedChain *reduced_chain_create(const Projection *projection, const Model *model,
                                   const Network *network, const NucleusList *wanted);
void reduced_chain_destroy(ReducedChain *chain);

/* Whether any equation has the term, and it does not vanish on the geometry. */
bool reduced_chain_uses(const ReducedChain *chain, Term term);

/* The largest estimate of a residual in these bins; infinite if one is not a number. */
double reduced_chain_estimate(const ReducedChain *chain, int first_bin, int bin_count);

/* Makes every estimate infinite. */
void reduced_chain_mark_unsolved(ReducedChain *chain);

static inline Matrix link_rows(const ReducedChain *chain, Matrix rows, int link) {
  return matrix_rows(rows, link * chain->bins, chain->bins);
}

/* These take any linear images x of the solutions, with the chain's rows, and add to a row like
 * theirs what the term's S acts on: in q, and in q - A J. */
void reduced_chain_add_feeds(const ReducedChain *chain, int row, Term term, Matrix x, double *sum);
void reduced_chain_subtract_band(const ReducedChain *chain, int row, Term term, Matrix x,
                                 double *sum);

/* Flux, streaming and estimated residuals, not normalised. */
Solution *reduced_chain_solution(const ReducedChain *chain);
/* Enough of a problem for solve/solution.h while there are no fields. */
Problem reduced_chain_problem(const ReducedChain *chain);

#endif
