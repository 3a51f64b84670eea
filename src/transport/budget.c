#include "transport/budget.h"

#include "grid/profile.h"
#include "physics/units.h"
#include "transport/pack.h"

#include <math.h>

/* From J in (m^2 s sr GeV/n)^-1 and volumes in kpc^3 to particles. */
static double particle_unit(void) {
  const double metres_per_kpc = CM_PER_KPC / 100;
  return 4 * M_PI / (LIGHT_CM_PER_S / 100) * metres_per_kpc * metres_per_kpc * metres_per_kpc;
}

/* sums[w] = the sum over a block's nodes of weights[w] x field. */
static void weighted_sums(ptrdiff_t nodes, int count, double *const *weights, const Lanes *field,
                          Lanes *sums) {
  for (int w = 0; w < count; w++) sums[w] = (Lanes){0};
  for (ptrdiff_t n = 0; n < nodes; n++)
    for (int w = 0; w < count; w++) {
      FOR_EACH_PACK(h) sums[w].pack[h] += weights[w][n] * field[n].pack[h];
    }
}

/* The stencil terms' sums over nodes are what crosses the boundary. */
static void sum_leaks(const Problem *problem, const double *flux,
                      double *const totals[TERM_COUNT]) {
  const Geometry *geometry = problem->geometry;
  const Grid *grid = problem->grid;
  const Bins *bins = &problem->bins;
  for (int bin = bins->own_first; bin < bins->own_first + bins->own_count; bin++) {
    const double *values = flux + field_offset(grid, bins, bin);
    double sums[TERM_FIRST_LOCAL] = {0};
    for (const Leak *leak = geometry->leaks; leak < geometry->leaks + geometry->leak_count; leak++)
      for (int term = 0; term < TERM_FIRST_LOCAL; term++)
        sums[term] += leak->rate[term] * values[leak->node * LANES];
    for (int term = 0; term < TERM_FIRST_LOCAL; term++) totals[term][bin] = sums[term];
  }
}

/* What q holds beyond the injection. It is exactly zero for an isotope without other sources. */
static Lanes produced(const Geometry *geometry, Lanes injection, const Lanes *source) {
  Lanes sum = {0};
  for (ptrdiff_t n = 0; n < geometry->grid->nodes; n++)
    for (int lane = 0; lane < LANES; lane++) {
      double injected = geometry->source[n] * injection.lane[lane];
      sum.lane[lane] += source[n].lane[lane] == injected ? 0 : source[n].lane[lane] - injected;
    }
  return sum;
}

Budget budget_from_totals(const Equation *equation, double source_total, const double *fed,
                          double *const totals[TERM_COUNT]) {
  Budget budget = {0};
  for (int bin = 0; bin < equation->terms->bins; bin++) {
    double particles = equation->particles_per_flux[bin], total[TERM_COUNT];
    for (int term = 0; term < TERM_COUNT; term++)
      total[term] = totals[term] ? totals[term][bin] : 0;
    budget.injected += particles * equation->injection[bin] * source_total;
    budget.produced += particles * fed[bin];
    for (int term = 0; term < TERM_FIRST_LOCAL; term++)
      budget.escaped += particles * equation->terms->band[term][bin][BAND_SELF] * total[term];
    budget.destroyed +=
        particles * (equation->collision_rate[bin] * (total[TERM_NEUTRAL] + total[TERM_IONISED]) +
                     equation->decay_rate[bin] * total[TERM_VOLUME]);
    for (int t = 0; t < LOCAL_TERM_COUNT; t++)
      budget.lost_in_momentum += equation->outflow[t][bin] * total[TERM_FIRST_LOCAL + t];
  }
  return budget_scaled(budget, particle_unit() / SECONDS_PER_MYR);
}

Budget budget_rates(const Problem *problem, const Equation *equation, const double *source,
                    double *flux) {
  const Geometry *geometry = problem->geometry;
  const Bins *bins = &problem->bins;
  ptrdiff_t nodes = problem->grid->nodes, count = (TERM_COUNT + 1L) * bins->end + 1;
  /* One array, for one reduction. */
  double *fed = ALLOCATE(double, count), *source_total = fed + count - 1, *totals[TERM_COUNT];
  for (int term = 0; term < TERM_COUNT; term++) totals[term] = fed + (term + 1L) * bins->end;
  for (ptrdiff_t n = 0; n < nodes && bins->group == 0; n++) *source_total += geometry->source[n];
  sum_leaks(problem, flux, totals);
  for (int block = 0; block < bins->blocks; block++) {
    Lanes content[LOCAL_TERM_COUNT], injection = lanes_of(bins, block, equation->injection, 1);
    Lanes beyond = produced(geometry, injection, (const Lanes *)source + block * nodes);
    weighted_sums(nodes, LOCAL_TERM_COUNT, geometry->weight, (const Lanes *)flux + block * nodes,
                  content);
    for (int lane = 0; lane < LANES && block * LANES + lane < bins->own_count; lane++) {
      int bin = bins->own_first + block * LANES + lane;
      fed[bin] = beyond.lane[lane];
      for (int t = 0; t < LOCAL_TERM_COUNT; t++)
        totals[TERM_FIRST_LOCAL + t][bin] = content[t].lane[lane];
    }
  }
  profile_reduce(problem->ranks.all, MPI_SUM, (int)count, fed);
  Budget budget = budget_from_totals(equation, *source_total, fed, totals);
  free(fed);
  return budget;
}

double budget_particles(const Problem *problem, const Equation *equation, const double *flux) {
  const Bins *bins = &problem->bins;
  ptrdiff_t nodes = problem->grid->nodes;
  double total = 0;
  for (int block = 0; block < bins->blocks; block++) {
    Lanes content, particles = lanes_of(bins, block, equation->particles_per_flux, 1);
    weighted_sums(nodes, 1, &problem->geometry->weight[TERM_VOLUME - TERM_FIRST_LOCAL],
                  (const Lanes *)flux + block * nodes, &content);
    for (int lane = 0; lane < LANES; lane++) total += particles.lane[lane] * content.lane[lane];
  }
  profile_reduce(problem->ranks.all, MPI_SUM, 1, &total);
  return total * particle_unit();
}

Budget budget_scaled(Budget budget, double factor) {
  return (Budget){factor * budget.injected,         factor * budget.produced,
                  factor * budget.escaped,          factor * budget.destroyed,
                  factor * budget.lost_in_momentum, factor * budget.stored};
}
