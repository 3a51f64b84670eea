/* The wanted spacing h(x) is the far spacing, or less near a refined point, from which it rises
 * with the slope ln(growth). Nodes lie at equal steps of the integral of dx/h, so neighbouring
 * cells differ by at most that growth, and the map from index to x is smooth.
 *
 * Anchors are coordinates that must be nodes. A stretch between two of them needs a whole number of
 * cells. The missing fraction is spread smoothly over it and vanishes at each anchor, where the
 * spacing therefore does not jump. */
#include "grid/stretch.h"

#include "base/memory.h"

#include <math.h>
#include <string.h>

enum { SAMPLES_PER_CELL = 32, SLOPES_TO_TRY = 16 };

typedef struct {
  const GridSettings *grid;
  int direction;
  double far_spacing, slope;
  int anchor_count;
  double *anchors; /* increasing, both ends included */
} Plan;

static double wanted_spacing(const Plan *plan, double x) {
  const Refinement *points = plan->grid->refine.items;
  double spacing = plan->far_spacing;
  for (int p = 0; p < plan->grid->refine.count; p++) {
    double beyond = fabs(x - points[p].at_kpc[plan->direction]) - points[p].within_kpc;
    spacing = fmin(spacing, points[p].spacing_kpc + plan->slope * fmax(0, beyond));
  }
  return spacing;
}

/* Fills x and the integral of dx/h up to it. Returns the number of samples, or 0 for too many. */
static int integrate_spacing(const Plan *plan, double from, double to, double *x, double *cells) {
  x[0] = from;
  cells[0] = 0;
  for (int s = 1; s < STRETCH_MAX_NODES * SAMPLES_PER_CELL; s++) {
    x[s] = fmin(to, x[s - 1] + wanted_spacing(plan, x[s - 1]) / SAMPLES_PER_CELL);
    cells[s] = cells[s - 1] + (x[s] - x[s - 1]) / wanted_spacing(plan, (x[s] + x[s - 1]) / 2);
    if (x[s] == to) return s + 1;
  }
  return 0;
}

/* Rises from 0 to 1 with t, and is flat at the ends that another stretch joins. */
static double spread(double t, bool joined_below, bool joined_above) {
  if (joined_below && joined_above) return t - sin(2 * M_PI * t) / (2 * M_PI);
  return t + (joined_above - joined_below) * sin(M_PI * t) / M_PI;
}

/* Appends the nodes after anchor `first` up to the next anchor. x and cells are work space. */
static bool append_stretch(const Plan *plan, int first, double *x, double *cells, Axis *axis) {
  int samples = integrate_spacing(plan, plan->anchors[first], plan->anchors[first + 1], x, cells);
  if (samples == 0) return false;
  double wanted = cells[samples - 1];
  int whole = (int)fmax(1, ceil(wanted - 1e-6));
  if (axis->count + whole > STRETCH_MAX_NODES) return false;
  for (int s = 0; s < samples; s++)
    cells[s] +=
        (whole - wanted) * spread(cells[s] / wanted, first > 0, first + 2 < plan->anchor_count);
  axis->at = memory_resize(axis->at, (size_t)axis->count + whole, sizeof(double));
  for (int node = 1, s = 1; node < whole; node++) {
    while (cells[s] < node) s++;
    double t = (node - cells[s - 1]) / (cells[s] - cells[s - 1]);
    axis->at[axis->count++] = x[s - 1] + t * (x[s] - x[s - 1]);
  }
  axis->at[axis->count++] = plan->anchors[first + 1];
  return true;
}

static bool grows_within(const Axis *axis, double growth) {
  for (int i = 1; i < axis->count - 1; i++) {
    double below = axis->at[i] - axis->at[i - 1], above = axis->at[i + 1] - axis->at[i];
    if (fmax(below, above) > (growth + 1e-9) * fmin(below, above)) return false;
  }
  return true;
}

/* The spread fractions steepen the growth, so gentler slopes are tried until the limit holds. */
static Axis place_nodes(Plan *plan) {
  size_t samples = (size_t)STRETCH_MAX_NODES * SAMPLES_PER_CELL;
  double *work = memory_resize(NULL, 2 * samples, sizeof(double));
  Axis axis = {0};
  for (int attempt = 0; attempt < SLOPES_TO_TRY && axis.count == 0; attempt++) {
    plan->slope = log(plan->grid->growth) * (0.99 - 0.02 * attempt);
    axis = (Axis){1, memory_duplicate(plan->anchors, 1, sizeof(double))};
    bool fits = true;
    for (int a = 0; fits && a + 1 < plan->anchor_count; a++)
      fits = append_stretch(plan, a, work, work + samples, &axis);
    if (!fits || !grows_within(&axis, plan->grid->growth)) axis_free(&axis);
    if (!fits) break;
  }
  free(work);
  return axis;
}

/* Makes x a node, unless it is too near another anchor for the limit on growth. */
static void try_anchor(Plan *plan, double x, Axis *axis) {
  double *anchors = plan->anchors;
  int place = 0;
  while (place < plan->anchor_count && anchors[place] < x) place++;
  if (place == 0 || place == plan->anchor_count || anchors[place] == x) return;
  size_t moved = (size_t)(plan->anchor_count - place) * sizeof(double);
  memmove(anchors + place + 1, anchors + place, moved);
  anchors[place] = x;
  plan->anchor_count++;
  Axis anchored = place_nodes(plan);
  if (anchored.count > 0) {
    axis_free(axis);
    *axis = anchored;
  } else {
    memmove(anchors + place, anchors + place + 1, moved);
    plan->anchor_count--;
  }
}

static bool has_mirror_image(const GridSettings *grid, int direction, const Refinement *point) {
  const Refinement *points = grid->refine.items;
  for (int p = 0; p < grid->refine.count; p++)
    if (points[p].at_kpc[direction] == -point->at_kpc[direction] &&
        points[p].spacing_kpc == point->spacing_kpc && points[p].within_kpc == point->within_kpc)
      return true;
  return false;
}

static bool is_symmetric(const GridSettings *grid, int direction) {
  const Refinement *points = grid->refine.items;
  for (int p = 0; p < grid->refine.count; p++)
    if (!has_mirror_image(grid, direction, &points[p])) return false;
  return grid->axis_kpc[direction].min == -grid->axis_kpc[direction].max;
}

/* Turns an axis that starts at 0 into the whole of a symmetric one. */
static void mirror(Axis *half) {
  int middle = half->count - 1;
  Axis whole = {2 * middle + 1, ALLOCATE(double, 2 * middle + 1)};
  for (int i = 0; i <= middle; i++) {
    whole.at[middle - i] = -half->at[i];
    whole.at[middle + i] = half->at[i];
  }
  axis_free(half);
  *half = whole;
}

Axis stretch_axis(const GridSettings *grid, int direction) {
  const AxisSettings *range = &grid->axis_kpc[direction];
  const Refinement *points = grid->refine.items;
  for (int p = 0; p < grid->refine.count; p++)
    if (points[p].spacing_kpc < 1e-9 * (range->max - range->min)) return (Axis){0};

  bool symmetric = is_symmetric(grid, direction);
  Plan plan = {.grid = grid,
               .direction = direction,
               .far_spacing = (range->max - range->min) / (range->nodes - 1),
               .anchor_count = 2,
               .anchors = ALLOCATE(double, grid->refine.count + 3)};
  plan.anchors[0] = symmetric ? 0 : range->min;
  plan.anchors[1] = range->max;
  Axis axis = place_nodes(&plan);
  if (axis.count > 0) {
    /* The plane matters more than a refined point, and a refined point more than the z axis. */
    if (direction == 2) try_anchor(&plan, 0, &axis);
    for (int p = 0; p < grid->refine.count; p++)
      try_anchor(&plan, points[p].at_kpc[direction], &axis);
    if (direction != 2) try_anchor(&plan, 0, &axis);
    if (symmetric) mirror(&axis);
  }
  free(plan.anchors);
  return axis;
}
