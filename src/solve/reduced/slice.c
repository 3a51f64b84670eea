#include "solve/reduced/slice.h"

#include "base/error.h"
#include "base/memory.h"
#include "grid/profile.h"

#include <math.h>

static void list_nodes(Slice *slice) {
  const Grid *grid = slice->problem->grid;
  const Bins *bins = &slice->problem->bins;
  ptrdiff_t owned = 0;
  slice->nodes = ALLOCATE(ptrdiff_t, box_size(&grid->owned));
  FOR_EACH_NODE(grid->owned, i, j, k) slice->nodes[owned++] = grid_index(grid, i, j, k);
  slice->start = ALLOCATE(int, bins->groups + 1);
  for (int group = 0; group <= bins->groups; group++)
    slice->start[group] = (int)(owned * group / bins->groups);
  slice->length = slice->start[bins->group + 1] - slice->start[bins->group];
}

static void copy_weights(Slice *slice) {
  const Geometry *geometry = slice->problem->geometry;
  const ptrdiff_t *nodes = slice->nodes + slice->start[slice->problem->bins.group];
  slice->weights = matrix_create(WIND_DIAGONAL + 1, slice->length);
  slice->source = ALLOCATE(double, slice->length);
  for (int n = 0; n < slice->length; n++) {
    slice->source[n] = geometry->source[nodes[n]];
    for (Term term = TERM_FIRST_LOCAL; term < TERM_COUNT; term++)
      matrix_row(slice->weights, term)[n] = geometry_weight(geometry, term)[nodes[n]];
    if (geometry->vanishes[TERM_WIND]) continue;
    double row[27];
    geometry_row(geometry, TERM_WIND, nodes[n], row);
    matrix_row(slice->weights, WIND_DIAGONAL)[n] = row[ROW_CENTRE];
  }
}

/* The disk fills few planes, and what lies below the rounding of its peak cannot matter. */
static void find_neutral_gas(Slice *slice) {
  const double *weight = matrix_row(slice->weights, TERM_NEUTRAL);
  double peak = 0;
  for (int n = 0; n < slice->length; n++) peak = fmax(peak, weight[n]);
  for (int n = 0; n < slice->length; n++) {
    if (weight[n] <= 1e-16 * peak) continue;
    if (slice->neutral_end == 0) slice->neutral_first = n;
    slice->neutral_end = n + 1;
  }
}

Slice *slice_create(const Problem *problem) {
  Slice *slice = ALLOCATE(Slice, 1);
  slice->problem = problem;
  list_nodes(slice);
  copy_weights(slice);
  find_neutral_gas(slice);
  slice->batch = slice_batch(problem->bins.groups);
  Bins bins = slice_bins(slice, slice->batch);
  slice->in = field_create(problem->grid, &bins);
  slice->out = field_create(problem->grid, &bins);
  return slice;
}

void slice_destroy(Slice *slice) {
  matrix_free(&slice->weights);
  free(slice->source);
  free(slice->nodes);
  free(slice->start);
  free(slice->in);
  free(slice->out);
  free(slice);
}

/* A group's own rows, with each group's slice of them in turn. */
static Matrix part_of_group(const Slice *slice, const Bins *bins, double *own_rows, int group) {
  return matrix_on(own_rows + (ptrdiff_t)bins->own_count * slice->start[group], bins->own_count,
                   slice->start[group + 1] - slice->start[group]);
}

static void swap_with_groups(const Slice *slice, const Bins *bins, bool to_own_rows,
                             double *vectors, double *own_rows) {
  int groups = bins->groups, *table = ALLOCATE(int, 4 * groups);
  int *counts[2] = {table, table + groups},
      *starts[2] = {counts[1] + groups, counts[1] + groups + groups};
  for (int group = 0; group < groups; group++) {
    starts[0][group] = bins_group_start(bins, group) * slice->length;
    counts[0][group] = bins_group_start(bins, group + 1) * slice->length - starts[0][group];
    starts[1][group] = bins->own_count * slice->start[group];
    counts[1][group] = bins->own_count * slice->start[group + 1] - starts[1][group];
  }
  double *buffers[2] = {vectors, own_rows};
  int from = !to_own_rows, to = to_own_rows;
  profile_begin(ACTIVITY_GHOST_EXCHANGE);
  REQUIRE(MPI_Alltoallv(buffers[from], counts[from], starts[from], MPI_DOUBLE, buffers[to],
                        counts[to], starts[to], MPI_DOUBLE, bins->comm));
  profile_messages(groups - 1,
                   sizeof(double) * (double)(starts[from][groups - 1] + counts[from][groups - 1] -
                                             counts[from][bins->group]));
  profile_end(ACTIVITY_GHOST_EXCHANGE);
  free(table);
}

static void interleave(const Grid *grid, const ptrdiff_t *nodes, Matrix rows, double *field) {
  for (int first = 0; first < rows.rows; first += LANES, field += grid->nodes * LANES) {
    int lanes = lesser(LANES, rows.rows - first);
    for (int n = 0; n < rows.columns; n++)
      for (int lane = 0; lane < LANES; lane++)
        field[nodes[n] * LANES + lane] = lane < lanes ? matrix_row(rows, first + lane)[n] : 0;
  }
}

static void separate(const Grid *grid, const ptrdiff_t *nodes, const double *field, Matrix rows) {
  enum { PIECE = 128 };
  for (int first = 0; first < rows.rows; first += LANES, field += grid->nodes * LANES)
    for (int piece = 0; piece < rows.columns; piece += PIECE)
      for (int lane = 0; lane < lesser(LANES, rows.rows - first); lane++) {
        double *row = matrix_row(rows, first + lane);
        for (int n = piece; n < lesser(piece + PIECE, rows.columns); n++)
          row[n] = field[nodes[n] * LANES + lane];
      }
}

static double *own_rows_create(const Slice *slice, const Bins *bins, Matrix vectors) {
  if (bins->groups == 1) return vectors.at;
  return ALLOCATE(double, (size_t)bins->own_count * slice->start[bins->groups]);
}

void slice_to_field(const Slice *slice, Matrix vectors, double *field) {
  Bins bins = slice_bins(slice, vectors.rows);
  double *own_rows = own_rows_create(slice, &bins, vectors);
  if (bins.groups > 1) swap_with_groups(slice, &bins, true, vectors.at, own_rows);
  for (int group = 0; group < bins.groups; group++)
    interleave(slice->problem->grid, slice->nodes + slice->start[group],
               part_of_group(slice, &bins, own_rows, group), field);
  if (bins.groups > 1) free(own_rows);
}

void slice_from_field(const Slice *slice, const double *field, Matrix vectors) {
  Bins bins = slice_bins(slice, vectors.rows);
  double *own_rows = own_rows_create(slice, &bins, vectors);
  for (int group = 0; group < bins.groups; group++)
    separate(slice->problem->grid, slice->nodes + slice->start[group], field,
             part_of_group(slice, &bins, own_rows, group));
  if (bins.groups == 1) return;
  swap_with_groups(slice, &bins, false, vectors.at, own_rows);
  free(own_rows);
}

void slice_sum(const Slice *slice, Matrix matrix) {
  profile_reduce(slice->problem->ranks.all, MPI_SUM, matrix.rows * matrix.stride, matrix.at);
}

void slice_agree(const Slice *slice, Matrix *matrix) {
  MPI_Comm all = slice->problem->ranks.all;
  int shape[2] = {matrix->rows, matrix->columns};
  profile_begin(ACTIVITY_REDUCTION);
  REQUIRE(MPI_Bcast(shape, 2, MPI_INT, 0, all));
  if (shape[0] != matrix->rows || shape[1] != matrix->columns)
    matrix_resize(matrix, shape[0], shape[1]);
  REQUIRE(MPI_Bcast(matrix->at, shape[0] * shape[1], MPI_DOUBLE, 0, all));
  profile_end(ACTIVITY_REDUCTION);
}
