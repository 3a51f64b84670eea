#include "solve/reduced/greedy.h"

#include "base/error.h"
#include "base/memory.h"
#include "solve/reduced/capacity.h"
#include "solve/reduced/cascade.h"
#include "solve/reduced/factorise.h"

#include <math.h>

/* Rows of the chain whose residuals are large and unlike each other. */
typedef struct {
  int count, rows[SKETCH_SIZE / 2];
} Picks;

static Picks agreed(const Slice *slice, Picks picks) {
  REQUIRE(MPI_Bcast(&picks, sizeof picks, MPI_BYTE, 0, slice->problem->ranks.all));
  return picks;
}

static Picks pick_worst(const Basis *basis, const ReducedChain *chain, int most, double goal) {
  Picks picks = {0};
  Matrix directions = longest_directions(chain->residuals, goal / 100, most, picks.rows);
  picks.count = directions.rows;
  matrix_free(&directions);
  return agreed(basis->slice, picks);
}

/* With no basis every residual is the source, so the first picks differ only in their bins. They
 * crowd towards low energies, where the shapes change fastest. */
static Picks pick_across_bins(const ReducedChain *chain, int most) {
  Picks picks = {.count = lesser(most, chain->bins)};
  for (int p = 1; p < picks.count; p++)
    picks.rows[p] = (chain->bins - 1) * p * (p + 1) / (picks.count * (picks.count - 1));
  return picks;
}

/* Each pick's own operator, with its local terms weakened. An error changes little from bin to bin,
 * so the neighbours give back most of what a bin loses to them. */
static Terms *correction_terms(const ReducedChain *chain, const Picks *picks) {
  Terms *terms = terms_create(picks->count);
  for (int p = 0; p < picks->count; p++) {
    const Terms *own = chain->links[picks->rows[p] / chain->bins].equation->terms;
    for (Term term = 0; term < TERM_COUNT; term++) {
      const double *band = own->band[term][picks->rows[p] % chain->bins];
      double returned = fabs(band[BAND_BELOW] + band[BAND_ABOVE] + band[BAND_TWO_ABOVE]);
      double share = term == TERM_TURBULENCE ? 0.05 : 0.3;
      terms->band[term][p][BAND_SELF] =
          returned > 0 ? fmax(band[BAND_SELF] - returned, share * fabs(band[BAND_SELF]))
                       : band[BAND_SELF];
    }
  }
  return terms;
}

/* The rows of coefficients that the picks' local terms act on, with their own J first. */
typedef struct {
  Matrix rows;
  int before_neutral;
  int term[LOCAL_TERM_COUNT * SKETCH_SIZE], pick[LOCAL_TERM_COUNT * SKETCH_SIZE];
} Operands;

static void list_operands(const Basis *basis, const ReducedChain *chain, const Picks *picks,
                          Operands *operands) {
  TermList terms = term_list(&basis->projection->space, false);
  Matrix x = chain->coefficients, rows = matrix_create((terms.count + 1) * picks->count, x.columns);
  int count = 0;
  for (; count < picks->count; count++)
    matrix_assign(matrix_rows(rows, count, 1), matrix_rows(x, picks->rows[count], 1));
  operands->before_neutral = count;
  for (int t = 0; t < terms.count; t++)
    for (int p = 0; p < picks->count && terms.at[t] >= TERM_FIRST_LOCAL; p++) {
      reduced_chain_add_feeds(chain, picks->rows[p], terms.at[t], x, matrix_row(rows, count));
      reduced_chain_subtract_band(chain, picks->rows[p], terms.at[t], x, matrix_row(rows, count));
      if (vector_norm(rows.columns, matrix_row(rows, count)) == 0) continue;
      operands->term[count] = terms.at[t];
      operands->pick[count++] = p;
      if (terms.at[t] != TERM_NEUTRAL) operands->before_neutral = count;
    }
  rows.rows = count;
  operands->rows = rows;
}

/* Writes J, and adds the local terms' part of the residual. */
static void expand_operands(const Basis *basis, const Operands *operands, Matrix flux,
                            Matrix residuals) {
  const Slice *slice = basis->slice;
  Matrix buffer = matrix_create(operands->rows.rows, PIECE_LENGTH + LANES);
  for (int first = 0; first < slice->length; first += PIECE_LENGTH) {
    int length = lesser(PIECE_LENGTH, slice->length - first);
    int rows = piece_has_neutral_gas(slice, first) ? buffer.rows : operands->before_neutral;
    matrix_clear(matrix_rows(buffer, 0, rows));
    matrix_add_product(buffer, 1, matrix_rows(operands->rows, 0, rows),
                       matrix_columns(basis->vectors, first, length));
    matrix_assign(matrix_columns(flux, first, length), buffer);
    for (int row = flux.rows; row < rows; row++) {
      const double *restrict weight = matrix_row(slice->weights, operands->term[row]) + first;
      const double *restrict x = matrix_row(buffer, row);
      double *restrict sum = matrix_row(residuals, operands->pick[row]) + first;
      for (int n = 0; n < length; n++) sum[n] += weight[n] * x[n];
    }
  }
  matrix_free(&buffer);
}

static void find_residuals(Basis *basis, const ReducedChain *chain, const Picks *picks,
                           const Terms *terms, Matrix residuals) {
  Matrix flux = basis_scratch(basis, picks->count);
  Operands operands;
  list_operands(basis, chain, picks, &operands);
  matrix_clear(residuals);
  expand_operands(basis, &operands, flux, residuals);
  matrix_free(&operands.rows);
  Terms *stencils = terms_create(picks->count);
  for (int p = 0; p < picks->count; p++)
    for (Term term = 0; term < TERM_FIRST_LOCAL; term++)
      stencils->band[term][p][BAND_SELF] = terms->band[term][p][BAND_SELF];
  apply_terms(basis->slice, stencils, flux, flux);
  terms_destroy(stencils);
  matrix_add(residuals, -1, flux);
  for (int p = 0; p < picks->count; p++) {
    const Equation *equation = chain->links[picks->rows[p] / chain->bins].equation;
    vector_add(residuals.columns, matrix_row(residuals, p),
               equation->injection[picks->rows[p] % chain->bins], basis->slice->source);
  }
}

/* In place. A solve that falls short still gives a useful vector, and the estimates judge it. */
static void solve_for_errors(Basis *basis, const Terms *terms, const double *scales,
                             double tolerance, Matrix residuals) {
  const Slice *slice = basis->slice;
  Bins bins = slice_bins(slice, residuals.rows);
  double left[SKETCH_SIZE];
  slice_to_field(slice, residuals, slice->in);
  for (ptrdiff_t n = 0; n < field_size(basis->problem->grid, &bins); n++) slice->out[n] = 0;
  SteadySystem system = {.bins = &bins,
                         .terms = terms,
                         .source = slice->in,
                         .scales = scales,
                         .tolerance = tolerance,
                         .flux = slice->out,
                         .residuals = left};
  AnisoError ignored;
  (void)steady_solve(basis->solver, &system, NULL, &ignored);
  slice_from_field(slice, slice->out, residuals);
}

/* What a solve leaves must be small beside the goal, or later vectors would be spent on it; and it
 * must be small beside the residual that the solve starts from. */
static double solve_scale(const ReducedChain *chain, int row, double goal) {
  double estimate = vector_norm(SKETCH_SIZE, matrix_row(chain->residuals, row));
  return chain->scales.at[row] * fmin(1, 0.1 * estimate / goal);
}

static int add_batch(Basis *basis, const ReducedChain *chain, int most, double goal,
                     Matrix candidates) {
  bool empty = basis->vectors.rows == 0;
  Picks picks = empty ? pick_across_bins(chain, most) : pick_worst(basis, chain, most, goal);
  if (picks.count == 0) return 0;
  Terms *terms = correction_terms(chain, &picks);
  double scales[SKETCH_SIZE];
  candidates.rows = picks.count;
  for (int p = 0; p < picks.count; p++) {
    scales[p] = empty ? vector_norm(SKETCH_SIZE, basis->projection->source_sketch)
                      : solve_scale(chain, picks.rows[p], goal);
    if (empty)
      matrix_assign(matrix_rows(candidates, p, 1),
                    matrix_on(basis->slice->source, 1, basis->slice->length));
  }
  if (!empty) find_residuals(basis, chain, &picks, terms, candidates);
  solve_for_errors(basis, terms, scales, goal, candidates);
  terms_destroy(terms);
  return basis_extend(basis, candidates);
}

static double solve_chain(const Basis *basis, ReducedChain *chain, double accuracy) {
  if (basis->vectors.rows == 0) return 1;
  cascade_on_basis(chain, accuracy);
  slice_agree(basis->slice, &chain->coefficients);
  slice_agree(basis->slice, &chain->samples);
  slice_agree(basis->slice, &chain->scales);
  slice_agree(basis->slice, &chain->residuals);
  return reduced_chain_estimate(chain, 0, chain->bins);
}

/* Small batches waste fewer vectors, and large ones fewer passes over the basis. */
static int batch_size(const Basis *basis) {
  bool young = basis->vectors.rows < 4 * LANES;
  return young ? LANES : lesser(basis->slice->batch, SKETCH_SIZE / 2);
}

AnisoStatus greedy_grow(Basis *basis, ReducedChain *chain, double goal, double enough,
                        GrowthWatcher watch, void *context, AnisoError *error) {
  enum { MOST_IDLE_BATCHES = 8 };
  basis_take_terms(basis, chain);
  Matrix candidates = {0};
  AnisoStatus status = ANISO_OK;
  double estimate = solve_chain(basis, chain, goal), best = INFINITY;
  for (int idle = 0; status == ANISO_OK && estimate > goal; idle++) {
    if (estimate < 0.9 * best) {
      best = estimate;
      idle = 0;
    }
    int room = 0;
    status = capacity_room(basis, &room, error);
    if (!candidates.at) candidates = matrix_create(basis->slice->batch, basis->slice->length);
    if (status == ANISO_OK &&
        (idle > MOST_IDLE_BATCHES || isinf(estimate) ||
         !add_batch(basis, chain, lesser(batch_size(basis), room), goal, candidates)))
      status = FAIL(error, ANISO_NOT_CONVERGED,
                    "the residual on the reduced basis has stopped falling, at about %.2g with %d "
                    "vectors",
                    estimate, basis->vectors.rows);
    if (status == ANISO_OK && watch) status = watch(context, estimate, error);
    /* The estimate falls by less than this in a batch, but for the first few. */
    if (status == ANISO_OK) estimate = solve_chain(basis, chain, fmax(goal, estimate / 10));
  }
  matrix_free(&candidates);
  return status == ANISO_NOT_CONVERGED && estimate <= enough ? ANISO_OK : status;
}

AnisoStatus basis_enrich(Basis *basis, AnisoError *error) {
  const Problem *problem = basis->problem;
  const Projection *projection = basis->projection;
  TRY(projection_check_geometry(projection, problem->model, error));
  ReducedChain *chain = reduced_chain_create(projection, problem->model, problem->network, NULL);
  double tolerance = problem->model->solver.tolerance;
  /* The margin lets the basis serve the models nearby, and leaves the patches room. */
  AnisoStatus status =
      greedy_grow(basis, chain, 0.5 * tolerance, 0.9 * tolerance, NULL, NULL, error);
  reduced_chain_destroy(chain);
  return status;
}
