#include "model/model.h"

const char *const solver_method_names[] = {"auto",    "hv", "pseudo-source", "multigrid", "amg",
                                           "reduced", NULL};

#define SOLVER(member) .offset = offsetof(Model, solver.member), .effect = AFFECTS_REPORTING
#define RANK_COUNT                                                                                 \
  .type = PARAMETER_INTEGER, .fallback = "auto", .zero_word = "auto", .range = RANGE_POSITIVE

const Parameter solver_parameters[] = {
    {"solver.method", PARAMETER_CHOICE, SOLVER(method), .fallback = "auto",
     .choices = solver_method_names,
     .help = "How the steady state is found; auto takes the faster of multigrid and reduced."},
    {"solver.tolerance", PARAMETER_REAL, SOLVER(tolerance), .fallback = "1.0e-6",
     .range = RANGE_BETWEEN, .min = 1e-300, .max = 0.1,
     .help = "The relative residual that every bin of every isotope must reach; sweeps and fits "
             "take 1e-4 unless it is given."},
    {"solver.max_iterations", PARAMETER_INTEGER, SOLVER(max_iterations), .fallback = "1000",
     .range = RANGE_POSITIVE,
     .help = "The most iterations that a bin may take before the run counts as not converged."},
    {"solver.momentum_groups", SOLVER(momentum_groups), RANK_COUNT,
     .help = "The number of groups of ranks that share out the energy bins."},
    {"solver.ranks_x", SOLVER(ranks_along[0]), RANK_COUNT,
     .help = "The number of ranks along x in each momentum group."},
    {"solver.ranks_y", SOLVER(ranks_along[1]), RANK_COUNT,
     .help = "The number of ranks along y in each momentum group."},
    {"solver.ranks_z", SOLVER(ranks_along[2]), RANK_COUNT,
     .help = "The number of ranks along z in each momentum group."},
    {"solver.max_basis_size", PARAMETER_INTEGER, SOLVER(max_basis_size), .fallback = "800",
     .range = RANGE_BETWEEN, .min = 1, .max = 1500,
     .help = "The most vectors in a reduced basis; a model that needs more uses multigrid."},
    {0}};
