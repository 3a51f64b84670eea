/* traffic GROUPS X Y Z: counts what the ranks of this split send in one multigrid iteration, and
 * fails unless the cost model agrees. Counts do not depend on the machine, so it may be
 * oversubscribed. */
#include "cost_model.h"
#include "measure.h"

#include "base/memory.h"
#include "grid/profile.h"
#include "grid/rank_in.h"

typedef struct {
  double messages, bytes, reductions;
} Counts;

static Counts counts_so_far(void) {
  ActivityTotals ghosts = profile_totals(ACTIVITY_GHOST_EXCHANGE);
  ActivityTotals lines = profile_totals(ACTIVITY_LINE_SOLVE);
  return (Counts){ghosts.messages + lines.messages, ghosts.bytes + lines.bytes,
                  profile_totals(ACTIVITY_REDUCTION).messages};
}

/* Adds the counts of a solve that stops early, times a factor. */
static void count_solve(Setup *setup, int iterations, double factor, Counts *sum) {
  AnisoError error;
  Solution *solution = NULL;
  ((Model *)setup->model)->solver.max_iterations = iterations;
  Counts before = counts_so_far();
  REQUIRE(solve_by_method(setup->problem, METHOD_MULTIGRID, NULL, &solution, &error) !=
          ANISO_NOT_CONVERGED);
  Counts after = counts_so_far();
  sum->messages += factor * (after.messages - before.messages);
  sum->bytes += factor * (after.bytes - before.bytes);
  sum->reductions += factor * (after.reductions - before.reductions);
  solution_destroy(solution);
}

static bool compare(const Setup *setup, int ranks, Counts mean, Counts most) {
  const double allowed = 0.1;
  Split split = setup->split;
  IterationCost model = iteration_cost(setup->axes, split, ranks);
  printf("%2d ranks = %d x (%d x %d x %d): messages %5.1f (model %5.1f, most %3.0f), "
         "kB %6.1f (model %6.1f, most %6.1f), reductions %.0f (model %.0f)\n",
         ranks, split.groups, split.along[0], split.along[1], split.along[2], mean.messages,
         model.mean.messages, most.messages, mean.bytes / 1e3, model.mean.bytes / 1e3,
         most.bytes / 1e3, most.reductions, model.reductions);
  return fabs(model.mean.messages / mean.messages - 1) < allowed &&
         fabs(model.mean.bytes / mean.bytes - 1) < allowed && model.reductions == most.reductions;
}

int main(int argc, char **argv) {
  AnisoError error;
  insist(aniso_initialize(1, argv, &error), &error);
  if (argc != 5) error_fatal("usage: traffic GROUPS X Y Z");
  int ranks = 0;
  REQUIRE(MPI_Comm_size(MPI_COMM_WORLD, &ranks));
  char *energies = text_format("{min: 1, max: 10, nodes: %ld}", LANES * strtol(argv[1], NULL, 10));
  Setup *setup = protons_create(
      MPI_COMM_WORLD,
      (const char *[]){"grid.energy_GeV_per_n", energies, "source.proton_flux.at_GeV", "10",
                       "solver.momentum_groups", argv[1], "solver.ranks_x", argv[2],
                       "solver.ranks_y", argv[3], "solver.ranks_z", argv[4], NULL});
  Counts own = {0}, mean, most;
  count_solve(setup, 1, -0.5, &own);
  count_solve(setup, 3, 0.5, &own);
  REQUIRE(MPI_Allreduce(&own, &mean, 3, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD));
  REQUIRE(MPI_Allreduce(&own, &most, 3, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD));
  mean.messages /= ranks;
  mean.bytes /= ranks;
  bool agrees = rank_in(MPI_COMM_WORLD) != 0 || compare(setup, ranks, mean, most);
  protons_destroy(setup);
  free(energies);
  aniso_finalize();
  return agrees ? 0 : 1;
}
