#include "transport/problem.h"

#include "transport/pack.h"

Problem *problem_create(MPI_Comm comm, Split split, const Axis axes[3], const Model *model,
                        const Galaxy *galaxy, const Network *network) {
  Problem *problem = ALLOCATE(Problem, 1);
  *problem = (Problem){.model = model,
                       .galaxy = galaxy,
                       .network = network,
                       .ranks = ranks_create(comm, split),
                       .energy = axis_of_energies(model)};
  problem->bins = bins_split(problem->ranks.momentum, 0, problem->energy.count);
  problem->grid = grid_create(problem->ranks.space, axes, split.along);
  problem->geometry = geometry_create(problem->grid, galaxy, model->grid.radius_kpc);
  problem->observer = observer_create(problem->grid, galaxy, model->observer.position_kpc);
  return problem;
}

void problem_destroy(Problem *problem) {
  if (!problem) return;
  observer_destroy(problem->observer);
  geometry_destroy(problem->geometry);
  grid_destroy(problem->grid);
  axis_free(&problem->energy);
  ranks_free(&problem->ranks);
  free(problem);
}

Equation *problem_equation(const Problem *problem, int isotope) {
  return equation_create(problem->model, problem->network, isotope, problem->energy.at,
                         problem->geometry->wind_length);
}

static void add_feed(const Geometry *geometry, Lanes collision, Lanes decay, ptrdiff_t first,
                     ptrdiff_t end, const Lanes *parent, Lanes *restrict source) {
  const double *volume = geometry_weight(geometry, TERM_VOLUME);
  const double *neutral = geometry_weight(geometry, TERM_NEUTRAL);
  const double *ionised = geometry_weight(geometry, TERM_IONISED);
  for (ptrdiff_t n = first; n < end; n++) {
    FOR_EACH_PACK(h) {
      source[n].pack[h] +=
          ((neutral[n] + ionised[n]) * collision.pack[h] + volume[n] * decay.pack[h]) *
          parent[n].pack[h];
    }
  }
}

/* Each piece of the source stays in cache while all parents stream past it. */
void problem_source(const Problem *problem, const Equation *equation, double *const *fields,
                    double *source) {
  const ptrdiff_t piece = 2048, nodes = problem->grid->nodes;
  const Bins *bins = &problem->bins;
  for (int block = 0; block < bins->blocks; block++) {
    Lanes injection = lanes_of(bins, block, equation->injection, 1);
    Lanes *q = (Lanes *)source + block * nodes;
    for (ptrdiff_t first = 0; first < nodes; first += piece) {
      ptrdiff_t end = first + piece < nodes ? first + piece : nodes;
      for (ptrdiff_t n = first; n < end; n++) {
        FOR_EACH_PACK(h) q[n].pack[h] = problem->geometry->source[n] * injection.pack[h];
      }
      for (const Feed *feed = equation->feeds; feed < equation->feeds + equation->feed_count;
           feed++)
        add_feed(problem->geometry, lanes_of(bins, block, feed->collision, 1),
                 lanes_of(bins, block, feed->decay, 1), first, end,
                 (const Lanes *)fields[feed->parent] + block * nodes, q);
    }
  }
}
