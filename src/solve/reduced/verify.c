/* The residuals of all bins and isotopes are combinations Z W of the same grid vectors W: the
 * source, and each term's image of the basis. Their norms follow from the Gram matrix of W, but a
 * norm of 1e-8 times the largest part would drown in its rounding. So the few combinations A^T Z W
 * that hold the large parts, which cancel, are formed node by node and join W:
 *
 *   Z W = A (A^T Z W) + (Z - A A^T Z) W. */
#include "solve/reduced/verify.h"

#include "solve/reduced/factorise.h"

#include <math.h>

/* Z over the scales, with the chain's rows: of q - A J, or of q alone. */
static Matrix weights_on_images(const ReducedChain *chain, TermList terms, bool with_operator) {
  Matrix x = chain->coefficients, weights = matrix_create(x.rows, 1 + terms.count * x.columns);
  for (int row = 0; row < weights.rows; row++) {
    double *own = matrix_row(weights, row), *part = own + 1;
    own[0] = chain->links[row / chain->bins].equation->injection[row % chain->bins];
    for (int t = 0; t < terms.count; t++, part += x.columns) {
      reduced_chain_add_feeds(chain, row, terms.at[t], x, part);
      if (with_operator) reduced_chain_subtract_band(chain, row, terms.at[t], x, part);
    }
    vector_scale(weights.columns, own, 1 / chain->scales.at[row]);
  }
  return weights;
}

static double image_norm(const Projection *projection, TermList terms, int column) {
  const Subspace *space = &projection->space;
  if (column-- == 0) return vector_norm(SKETCH_SIZE, projection->source_sketch);
  return vector_norm(
      SKETCH_SIZE, matrix_row(space->sketch[terms.at[column / space->size]], column % space->size));
}

/* A^T: orthonormal rows that leave only parts whose rounding is far below the tolerance. */
static Matrix large_directions(const ReducedChain *chain, TermList terms, Matrix weights) {
  double threshold = 1e5 * chain->model->solver.tolerance;
  Matrix parts = matrix_transposed(weights);
  for (int column = 0; column < parts.rows; column++)
    vector_scale(parts.columns, matrix_row(parts, column),
                 image_norm(chain->projection, terms, column));
  Matrix directions = longest_directions(parts, threshold, parts.rows, NULL);
  matrix_free(&parts);
  return directions;
}

/* Gives the residuals' weights on the large combinations and then on W. *large is A^T Z. */
static Matrix split_weights(const Slice *slice, const ReducedChain *chain, TermList terms,
                            Matrix *large) {
  Matrix z = weights_on_images(chain, terms, true), directions = large_directions(chain, terms, z);
  slice_agree(slice, &directions);
  *large = matrix_product(directions, z);
  Matrix weights = matrix_transposed(directions);
  matrix_add_product(z, -1, weights, *large);
  matrix_resize(&weights, z.rows, large->rows + z.columns);
  matrix_assign(matrix_columns(weights, large->rows, z.columns), z);
  matrix_free(&directions);
  matrix_free(&z);
  return weights;
}

static Matrix gram_matrix(Basis *basis, TermList terms, Matrix large) {
  const Slice *slice = basis->slice;
  Images images = images_of(slice, terms, basis->vectors,
                            basis_scratch(basis, stencil_count(terms) * basis->vectors.rows));
  int size = large.rows + large.columns;
  Matrix gram = matrix_create(size, size), buffer = matrix_create(size, PIECE_LENGTH + LANES);
  for (int first = 0; first < slice->length; first += PIECE_LENGTH) {
    Matrix filled = images_piece(&images, first, matrix_rows(buffer, large.rows + 1, 0));
    Matrix piece = matrix_columns(buffer, 0, filled.columns);
    Matrix w = matrix_rows(piece, large.rows, 1 + filled.rows);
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

/* The weights belong to the last vectors of the Gram matrix, and are freed. */
static void find_norms(const ReducedChain *chain, Matrix gram, Matrix weights, double *norms) {
  int size = weights.columns, skipped = gram.rows - size;
  Matrix products =
      matrix_product(weights, matrix_columns(matrix_rows(gram, skipped, size), skipped, size));
  for (int row = 0; row < weights.rows; row++)
    norms[row] = sqrt(fabs(vector_dot(size, matrix_row(products, row), matrix_row(weights, row)))) *
                 chain->scales.at[row];
  matrix_free(&products);
  matrix_free(&weights);
}

void verify_on_grid(Basis *basis, const ReducedChain *chain, Solution *solution) {
  TermList terms = term_list(&basis->projection->space, false);
  Matrix large, weights = split_weights(basis->slice, chain, terms, &large);
  Matrix gram = gram_matrix(basis, terms, large), norms = matrix_create(2, weights.rows);
  find_norms(chain, gram, weights, matrix_row(norms, 1));
  find_norms(chain, gram, weights_on_images(chain, terms, false), matrix_row(norms, 0));
  slice_agree(basis->slice, &norms);
  for (int link = 0; link < chain->count; link++) {
    Matrix own = matrix_columns(norms, link * chain->bins, chain->bins);
    residual_scales(chain->bins, chain->energy.at, own.at);
    for (int bin = 0; bin < chain->bins; bin++)
      solution->isotopes[link].residual[bin] = matrix_row(own, 1)[bin] / own.at[bin];
  }
  matrix_free(&norms);
  matrix_free(&gram);
  matrix_free(&large);
}
