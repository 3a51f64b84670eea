#include "solve/reduced/images.h"

#include "transport/operator.h"

TermList term_list(const Subspace *space, bool with_wind_diagonal) {
  TermList list = {0};
  for (Term term = 0; term < TERM_COUNT; term++)
    if (term != TERM_NEUTRAL && subspace_has(space, term)) list.at[list.count++] = term;
  if (with_wind_diagonal && subspace_has(space, TERM_WIND)) list.at[list.count++] = WIND_DIAGONAL;
  if (subspace_has(space, TERM_NEUTRAL)) list.at[list.count++] = TERM_NEUTRAL;
  return list;
}

int stencil_count(TermList terms) {
  int count = 0;
  while (count < terms.count && terms.at[count] < TERM_FIRST_LOCAL) count++;
  return count;
}

static void apply_to_loaded(const Slice *slice, const Terms *terms, Matrix images) {
  Bins bins = slice_bins(slice, images.rows);
  Operator *op = operator_create(slice->problem->geometry, &bins, terms);
  operator_apply(op, slice->in, slice->out);
  operator_destroy(op);
  slice_from_field(slice, slice->out, images);
}

void apply_terms(const Slice *slice, const Terms *terms, Matrix vectors, Matrix images) {
  slice_to_field(slice, vectors, slice->in);
  apply_to_loaded(slice, terms, images);
}

static void apply_stencils(const Images *images, int first, int count) {
  slice_to_field(images->slice, matrix_rows(images->vectors, first, count), images->slice->in);
  for (int t = 0; t < stencil_count(images->terms); t++) {
    Term term = images->terms.at[t];
    Terms *unit = terms_create(count);
    for (int row = 0; row < count; row++) unit->band[term][row][BAND_SELF] = 1;
    apply_to_loaded(images->slice, unit, matrix_rows(images->stencil[term], first, count));
    terms_destroy(unit);
  }
}

Images images_of(const Slice *slice, TermList terms, Matrix vectors, Matrix storage) {
  Images images = {.slice = slice, .terms = terms, .vectors = vectors};
  for (int t = 0; t < stencil_count(terms); t++)
    images.stencil[terms.at[t]] = matrix_rows(storage, t * vectors.rows, vectors.rows);
  for (int first = 0; first < vectors.rows; first += slice->batch)
    apply_stencils(&images, first, lesser(slice->batch, vectors.rows - first));
  return images;
}

static void weigh(const double *restrict weight, Matrix vectors, Matrix weighted) {
  for (int row = 0; row < vectors.rows; row++) {
    const double *restrict x = matrix_row(vectors, row);
    double *restrict y = matrix_row(weighted, row);
    for (int n = 0; n < vectors.columns; n++) y[n] = weight[n] * x[n];
  }
}

Matrix images_piece(const Images *images, int first, Matrix buffer) {
  const Slice *slice = images->slice;
  int length = lesser(PIECE_LENGTH, slice->length - first), count = images->vectors.rows, rows = 0;
  for (int t = 0; t < images->terms.count; t++, rows += count) {
    int term = images->terms.at[t];
    if (term == TERM_NEUTRAL && !piece_has_neutral_gas(slice, first)) break;
    Matrix target = matrix_rows(buffer, rows, count);
    if (term < TERM_FIRST_LOCAL)
      matrix_assign(target, matrix_columns(images->stencil[term], first, length));
    else
      weigh(matrix_row(slice->weights, term) + first,
            matrix_columns(images->vectors, first, length), target);
  }
  return matrix_columns(matrix_rows(buffer, 0, rows), 0, length);
}
