#include "solve/reduced/frame.h"

#include "base/memory.h"
#include "solve/reduced/factorise.h"

#include <math.h>

/* Over the isotopes and some bins. */
typedef struct {
  double over_diffusion[TERM_COUNT]; /* the mean of each term's own factor over D_perp */
  double anisotropy, spread; /* of D_par/D_perp: the geometric mean, and the mean distance */
} Means;

static Means mean_factors(const ReducedChain *chain, int first_bin, int bin_count) {
  Means means = {0};
  double weight = 1.0 / (chain->count * bin_count), logarithm = 0, square = 0;
  for (int link = 0; link < chain->count; link++)
    for (int bin = first_bin; bin < first_bin + bin_count; bin++) {
      Band *const *band = chain->links[link].equation->terms->band;
      double diffusion = band[TERM_LAPLACIAN][bin][BAND_SELF];
      for (Term term = 0; term < TERM_COUNT; term++)
        means.over_diffusion[term] += weight * fabs(band[term][bin][BAND_SELF]) / diffusion;
      double ratio = log1p(band[TERM_ALIGNED][bin][BAND_SELF] / diffusion);
      logarithm += weight * ratio;
      square += weight * ratio * ratio;
    }
  means.anisotropy = exp(logarithm);
  means.spread = sqrt(fmax(square - logarithm * logarithm, 0));
  return means;
}

/* S_term + share S_other on the directions. Absent terms count as zero. */
static Matrix blend(const Subspace *space, Term term, double share, Term other, Matrix directions) {
  Matrix sum = matrix_create(space->size, space->size);
  matrix_add(sum, 1, space->term[term]);
  matrix_add(sum, share, space->term[other]);
  if (!directions.at) return sum;
  Matrix restricted = operator_on(sum, directions);
  matrix_free(&sum);
  return restricted;
}

/* The term that would slow the iteration most if it were left off the diagonal. */
static Matrix choose_second(ModeFrame *frame, const Subspace *space, const Means *means,
                            Matrix diffusion, Matrix directions) {
  /* A frame also serves models near the one that it was made for. */
  const double other_models = 0.2;
  const double *mean = means->over_diffusion;
  double share = mean[TERM_NEUTRAL] > 0 ? mean[TERM_IONISED] / mean[TERM_NEUTRAL] : 0;
  double strongest = subspace_has(space, TERM_ALIGNED) ? means->spread + other_models : 0;
  Matrix factor = matrix_copy(diffusion), second = {0};
  bool definite = cholesky_factorise(factor);
  const Term candidates[] = {TERM_NEUTRAL, TERM_TURBULENCE};
  for (int c = 0; definite && c < COUNT_OF(candidates); c++) {
    Term term = candidates[c];
    if (!subspace_has(space, term) || mean[term] == 0) continue;
    double ionised_share = term == TERM_NEUTRAL ? share : 0;
    Matrix candidate = blend(space, term, ionised_share, TERM_IONISED, directions);
    double strength = mean[term] * largest_eigenvalue(candidate, factor);
    if (strength > strongest) {
      strongest = strength;
      frame->second = term;
      frame->ionised_share = ionised_share;
      matrix_free(&second);
      second = matrix_copy(candidate);
    }
    matrix_free(&candidate);
  }
  matrix_free(&factor);
  return second.at ? second : blend(space, TERM_ALIGNED, 0, TERM_ALIGNED, directions);
}

static void find_diagonals(ModeFrame *frame) {
  const Subspace *space = &frame->space;
  frame->diagonals = matrix_create(TERM_COUNT, space->size);
  for (Term term = 0; term < TERM_COUNT; term++)
    for (int i = 0; subspace_has(space, term) && i < space->size; i++)
      matrix_row(frame->diagonals, term)[i] = matrix_row(space->term[term], i)[i];
  vector_add(space->size, matrix_row(frame->diagonals, TERM_LAPLACIAN), frame->aligned_share,
             matrix_row(frame->diagonals, TERM_ALIGNED));
  vector_add(space->size, matrix_row(frame->diagonals, TERM_NEUTRAL), frame->ionised_share,
             matrix_row(frame->diagonals, TERM_IONISED));
  if (!subspace_has(space, TERM_VOLUME)) return;
  Matrix identity = matrix_identity(space->size);
  frame->decay_reach = largest_eigenvalue(space->term[TERM_VOLUME], identity);
  matrix_free(&identity);
}

/* Takes over rows of coefficients on the directions, and gives them on the basis. */
static Matrix on_basis(Matrix rows, Matrix directions) {
  if (!directions.at) return rows;
  Matrix lifted = matrix_product(rows, directions);
  matrix_free(&rows);
  return lifted;
}

ModeFrame *mode_frame_create(const ReducedChain *chain, int first_bin, int bin_count,
                             Matrix directions) {
  const Subspace *space = &chain->projection->space;
  Means means = mean_factors(chain, first_bin, bin_count);
  ModeFrame frame = {.aligned_share = means.anisotropy - 1, .second = TERM_ALIGNED};
  Matrix diffusion = blend(space, TERM_LAPLACIAN, frame.aligned_share, TERM_ALIGNED, directions);
  Matrix second = choose_second(&frame, space, &means, diffusion, directions);
  Matrix modes = eigenvectors(second, diffusion, NULL);
  if (modes.at) {
    frame.duals = on_basis(matrix_product(modes, diffusion), directions);
    frame.vectors = on_basis(modes, directions);
    frame.space = subspace_combine(space, frame.vectors);
    find_diagonals(&frame);
  }
  matrix_free(&second);
  matrix_free(&diffusion);
  return frame.vectors.at ? memory_duplicate(&frame, 1, sizeof frame) : NULL;
}

void mode_frame_destroy(ModeFrame *frame) {
  if (!frame) return;
  subspace_free(&frame->space);
  matrix_free(&frame->vectors);
  matrix_free(&frame->duals);
  matrix_free(&frame->diagonals);
  free(frame);
}
