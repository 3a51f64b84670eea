/* The value is interpolated between nodes. Gradients are taken in the cells, as the operator takes
 * them, and interpolated between cell centres: b . grad J is small, and a difference that ignored
 * the field's turn from cell to cell would swamp it. */
#include "transport/observer.h"

#include "grid/profile.h"

#include <string.h>

enum { SAMPLE_SIZE = sizeof(Sample) / sizeof(double), MAX_WEIGHTS = 8 + 8 * 8 };

struct Observer {
  const Grid *grid;
  int count;
  ptrdiff_t nodes[MAX_WEIGHTS];
  Sample weights[MAX_WEIGHTS];
};

/* The interval that holds a point, and the point's share of its upper end. */
typedef struct {
  int lower;
  double share;
} Bracket;

static double centre_of(const Axis *axis, int cell) {
  return (axis->at[cell] + axis->at[cell + 1]) / 2;
}

static Bracket between_nodes(const Axis *axis, double x) {
  int cell = axis_cell(axis, x);
  return (Bracket){cell, (x - axis->at[cell]) / (axis->at[cell + 1] - axis->at[cell])};
}

static Bracket between_centres(const Axis *axis, double x) {
  int cell = axis_cell(axis, x);
  if ((x < centre_of(axis, cell) && cell > 0) || cell == axis->count - 2) cell--;
  double centre = centre_of(axis, cell);
  return (Bracket){cell, (x - centre) / (centre_of(axis, cell + 1) - centre)};
}

static double corner_of(const Bracket brackets[3], int corner, int index[3]) {
  double share = 1;
  for (int d = 0; d < 3; d++) {
    index[d] = brackets[d].lower + (corner >> d & 1);
    share *= corner >> d & 1 ? brackets[d].share : 1 - brackets[d].share;
  }
  return share;
}

static void add_weight(Observer *observer, int i, int j, int k, Sample weight) {
  if (!box_contains(&observer->grid->owned, i, j, k)) return;
  observer->nodes[observer->count] = grid_index(observer->grid, i, j, k);
  observer->weights[observer->count++] = weight;
}

static void add_cell(Observer *observer, const Galaxy *galaxy, const int cell[3], double share) {
  const Axis *axes = observer->grid->axis;
  double centre[3], direction[3];
  for (int d = 0; d < 3; d++) centre[d] = centre_of(&axes[d], cell[d]);
  galaxy_field_direction(galaxy, centre, direction);
  share *= galaxy_diffusion_factor(galaxy, centre);
  for (int corner = 0; corner < 8; corner++) {
    Sample weight = {0};
    double along = 0;
    for (int d = 0; d < 3; d++) {
      double width = axes[d].at[cell[d] + 1] - axes[d].at[cell[d]];
      weight.gradient[d] = (corner >> d & 1 ? share : -share) / (4 * width);
      along += direction[d] * weight.gradient[d];
    }
    for (int d = 0; d < 3; d++) weight.aligned[d] = direction[d] * along;
    add_weight(observer, cell[0] + (corner & 1), cell[1] + (corner >> 1 & 1),
               cell[2] + (corner >> 2), weight);
  }
}

Observer *observer_create(const Grid *grid, const Galaxy *galaxy, const double position[3]) {
  Observer *observer = ALLOCATE(Observer, 1);
  observer->grid = grid;
  Bracket nodes[3], centres[3];
  for (int d = 0; d < 3; d++) {
    nodes[d] = between_nodes(&grid->axis[d], position[d]);
    centres[d] = between_centres(&grid->axis[d], position[d]);
  }
  for (int corner = 0; corner < 8; corner++) {
    int index[3];
    double share = corner_of(nodes, corner, index);
    add_weight(observer, index[0], index[1], index[2], (Sample){.value = share});
    share = corner_of(centres, corner, index);
    add_cell(observer, galaxy, index, share);
  }
  return observer;
}

void observer_destroy(Observer *observer) {
  free(observer);
}

void observer_sample(const Observer *observer, const Bins *bins, const double *field,
                     Sample *samples) {
  const Grid *grid = observer->grid;
  int count = bins->end - bins->first;
  memset(samples, 0, count * sizeof(Sample));
  for (int bin = bins->own_first; bin < bins->own_first + bins->own_count; bin++) {
    Sample *sample = &samples[bin - bins->first];
    for (int w = 0; w < observer->count; w++) {
      const Sample *weight = &observer->weights[w];
      double value = field[field_offset(grid, bins, bin) + observer->nodes[w] * LANES];
      sample->value += weight->value * value;
      for (int d = 0; d < 3; d++) {
        sample->gradient[d] += weight->gradient[d] * value;
        sample->aligned[d] += weight->aligned[d] * value;
      }
    }
  }
  profile_reduce(grid->comm, MPI_SUM, count * SAMPLE_SIZE, (double *)samples);
  profile_reduce(bins->comm, MPI_SUM, count * SAMPLE_SIZE, (double *)samples);
}
