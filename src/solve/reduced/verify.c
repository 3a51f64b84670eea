/* The residuals of a window are combinations Z W of a few hundred grid vectors W: the source and
 * each term's image of the window's frame. Their norms follow from the Gram matrix of W, but a
 * norm of 1e-8 times the largest part would drown in its rounding. So the few combinations A^T Z W
 * that hold the large parts, which cancel, are formed node by node and join W:
 *
 *   Z W = A (A^T Z W) + (Z - A A^T Z) W. */
#include "solve/reduced/verify.h"

#include "base/memory.h"
#include "grid/profile.h"
#include "solve/reduced/factorise.h"

#include <math.h>

/* Matrices have a row for each isotope and bin of the window. Columns of weights follow W. */
typedef struct {
  Matrix vectors;   /* the frame, on the basis */
  Matrix flux;      /* J in the frame */
  Matrix sources;   /* the weights of q */
  Matrix residuals; /* the weights of q - A J: on the large combinations first, and then on W */
  Matrix large;     /* A^T Z */
} Weights;

static int chain_row(const ReducedChain *chain, const Window *window, int row) {
  return row / window->count * chain->bins + window->first + row % window->count;
}

/* Z, over the scales. With_operator is false for q alone. */
static Matrix weights_on_images(const ReducedChain *chain, const Window *window, TermList terms,
                                Matrix coordinates, bool with_operator) {
  int size = coordinates.columns;
  Matrix weights = matrix_create(chain->count * window->count, 1 + terms.count * size);
  for (int r = 0; r < weights.rows; r++) {
    int row = chain_row(chain, window, r);
    double *own = matrix_row(weights, r), *part = own + 1;
    own[0] = chain->links[row / chain->bins].equation->injection[row % chain->bins];
    for (int t = 0; t < terms.count; t++, part += size) {
      reduced_chain_add_feeds(chain, row, terms.at[t], coordinates, part);
      if (with_operator) reduced_chain_subtract_band(chain, row, terms.at[t], coordinates, part);
    }
    vector_scale(weights.columns, own, 1 / chain->scales.at[row]);
  }
  return weights;
}

/* A^T: orthonormal directions among the rows that leave no part of Z W above the threshold. */
static Matrix large_directions(const ReducedChain *chain, const Subspace *space, TermList terms,
                               Matrix weights, double threshold) {
  Matrix parts = matrix_transposed(weights);
  for (int column = 0; column < parts.rows; column++) {
    const double *sketch = column == 0
                               ? chain->projection->source_sketch
                               : matrix_row(space->sketch[terms.at[(column - 1) / space->size]],
                                            (column - 1) % space->size);
    vector_scale(parts.columns, matrix_row(parts, column), vector_norm(SKETCH_SIZE, sketch));
  }
  Matrix directions = longest_directions(parts, threshold, parts.rows, NULL);
  matrix_free(&parts);
  return directions;
}

static Weights weights_create(const ReducedChain *chain, const Window *window, TermList terms) {
  /* Parts of this size leave an error of about a thousandth of the tolerance. */
  double threshold = 1e4 * chain->model->solver.tolerance;
  const ModeFrame *frame = window->frame;
  Matrix coordinates = matrix_dots(chain->coefficients, frame->duals);
  Matrix z = weights_on_images(chain, window, terms, coordinates, true);
  Matrix directions = large_directions(chain, &frame->space, terms, z, threshold);
  Weights weights = {.vectors = matrix_copy(frame->vectors),
                     .flux = matrix_create(z.rows, coordinates.columns),
                     .sources = weights_on_images(chain, window, terms, coordinates, false),
                     .residuals = matrix_create(z.rows, directions.rows + z.columns),
                     .large = matrix_product(directions, z)};
  Matrix a = matrix_transposed(directions);
  matrix_add_product(z, -1, a, weights.large);
  matrix_assign(weights.residuals, a);
  matrix_assign(matrix_columns(weights.residuals, a.columns, z.columns), z);
  for (int r = 0; r < z.rows; r++) {
    int row = chain_row(chain, window, r);
    vector_add(coordinates.columns, matrix_row(weights.flux, r), 1 / chain->scales.at[row],
               matrix_row(coordinates, row));
  }
  matrix_free(&a);
  matrix_free(&directions);
  matrix_free(&z);
  matrix_free(&coordinates);
  return weights;
}

static void weights_visit(const Slice *slice, Weights *weights, bool release) {
  Matrix *all[] = {&weights->vectors, &weights->flux, &weights->sources, &weights->residuals,
                   &weights->large};
  for (int m = 0; m < COUNT_OF(all); m++)
    release ? matrix_free(all[m]) : slice_agree(slice, all[m]);
}

static Matrix gram_matrix(const Images *images, Matrix large) {
  const Slice *slice = images->slice;
  int size = large.rows + large.columns;
  Matrix gram = matrix_create(size, size), buffer = matrix_create(size, PIECE_LENGTH + LANES);
  for (int first = 0; first < slice->length; first += PIECE_LENGTH) {
    Matrix terms = images_piece(images, first, matrix_rows(buffer, large.rows + 1, 0));
    Matrix piece = matrix_columns(buffer, 0, terms.columns);
    Matrix w = matrix_rows(piece, large.rows, 1 + terms.rows);
    matrix_assign(w, matrix_on(slice->source + first, 1, piece.columns));
    matrix_clear(matrix_rows(piece, 0, large.rows));
    matrix_add_product(piece, 1, large, w);
    matrix_add_gram(gram, matrix_rows(piece, 0, large.rows + w.rows));
  }
  matrix_free(&buffer);
  slice_sum(slice, gram);
  for (int i = 0; i < size; i++)
    for (int j = 0; j < i; j++) matrix_row(gram, j)[i] = matrix_row(gram, i)[j];
  return gram;
}

/* Writes the norms of the combinations, without the scales, at the chain's rows. */
static void find_norms(const ReducedChain *chain, const Window *window, Matrix gram, Matrix weights,
                       double *norms) {
  int skipped = gram.rows - weights.columns;
  Matrix products =
      matrix_product(weights, matrix_columns(matrix_rows(gram, skipped, weights.columns), skipped,
                                             weights.columns));
  for (int r = 0; r < weights.rows; r++) {
    int row = chain_row(chain, window, r);
    double square = vector_dot(weights.columns, matrix_row(products, r), matrix_row(weights, r));
    norms[row] = sqrt(fabs(square)) * chain->scales.at[row];
  }
  matrix_free(&products);
}

/* Lowers each isotope's most_negative to that of the window's bins. */
static void find_dips(const Slice *slice, Matrix flux, Matrix vectors, int bins,
                      Solution *solution) {
  Matrix extremes = matrix_create(2, flux.rows);
  double *peaks = matrix_row(extremes, 0), *dips = matrix_row(extremes, 1);
  product_extremes(flux, vectors, peaks, dips);
  profile_reduce(slice->problem->ranks.all, MPI_MAX, 2 * flux.rows, extremes.at);
  for (int r = 0; r < flux.rows; r++) {
    double *worst = &solution->isotopes[r / bins].most_negative;
    if (dips[r] > 0) *worst = fmin(*worst, -dips[r] / fmax(peaks[r], dips[r]));
  }
  matrix_free(&extremes);
}

static int stencil_count(TermList terms) {
  int count = 0;
  while (count < terms.count && terms.at[count] < TERM_FIRST_LOCAL) count++;
  return count;
}

static void verify_window(Basis *basis, const ReducedChain *chain, const Window *window,
                          Matrix norms, Solution *solution) {
  TermList terms = term_list(&basis->projection->space, false);
  Weights weights = weights_create(chain, window, terms);
  weights_visit(basis->slice, &weights, false);
  int size = weights.vectors.rows;
  Matrix storage = basis_scratch(basis, (1 + stencil_count(terms)) * size);
  Matrix vectors = matrix_rows(storage, 0, size);
  matrix_clear(vectors);
  matrix_add_product(vectors, 1, weights.vectors, basis->vectors);
  find_dips(basis->slice, weights.flux, vectors, window->count, solution);
  Images images = images_of(basis->slice, terms, vectors, matrix_rows(storage, size, 0));
  Matrix gram = gram_matrix(&images, weights.large);
  find_norms(chain, window, gram, weights.sources, matrix_row(norms, 0));
  find_norms(chain, window, gram, weights.residuals, matrix_row(norms, 1));
  matrix_free(&gram);
  weights_visit(basis->slice, &weights, true);
}

void verify_on_grid(Basis *basis, const ReducedChain *chain, const Windows *windows,
                    Solution *solution) {
  Matrix norms = matrix_create(2, chain->count * chain->bins);
  for (int w = 0; w < windows->count; w++)
    verify_window(basis, chain, &windows->at[w], norms, solution);
  slice_agree(basis->slice, &norms);
  for (int link = 0; link < chain->count; link++) {
    Matrix own = matrix_columns(norms, link * chain->bins, chain->bins);
    residual_scales(chain->bins, chain->energy.at, own.at);
    for (int bin = 0; bin < chain->bins; bin++)
      solution->isotopes[link].residual[bin] = matrix_row(own, 1)[bin] / own.at[bin];
  }
  matrix_free(&norms);
}
