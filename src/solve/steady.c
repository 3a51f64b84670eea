/* The bins are solved a window at a time, from the highest down. Losses only carry particles
 * downwards, so one pass is exact, each window stops as soon as it has converged, and its vectors
 * are small. A window is dealt out evenly over all groups, which so share the slow bins too.
 * Reacceleration couples the bins both ways, and makes them one window. */
#include "solve/steady.h"

#include "base/error.h"
#include "grid/profile.h"
#include "solve/guess.h"
#include "solve/krylov.h"

#include <string.h>

enum { SOURCE, FLUX, RESIDUAL, CORRECTION, WINDOW_FIELDS };

struct SteadySolver {
  const Problem *problem;
  const Method *method;
  Krylov *krylov;
  Buffer storage[WINDOW_FIELDS], profiles;
};

/* The system on a range of bins, with each bin divided by its scale. */
typedef struct {
  Bins bins;
  Operator *op;
  double *field[WINDOW_FIELDS];
  Profiles above;    /* the solved bins next above the window */
  double *residuals; /* at the window's first bin */
} Window;

static AnisoStatus try_to_create(const Problem *problem, SolverMethod method, SteadySolver **solver,
                                 AnisoError *error) {
  Krylov *krylov = NULL;
  TRY(krylov_create(problem, method_find(method), &krylov, error));
  *solver = ALLOCATE(SteadySolver, 1);
  **solver = (SteadySolver){.problem = problem, .method = method_find(method), .krylov = krylov};
  return ANISO_OK;
}

AnisoStatus steady_check_options(const Problem *problem, SolverMethod method, AnisoError *error) {
  SteadySolver *solver = NULL;
  TRY(try_to_create(problem, method, &solver, error));
  steady_solver_destroy(solver);
  return ANISO_OK;
}

SteadySolver *steady_solver_create(const Problem *problem, SolverMethod method) {
  SteadySolver *solver = NULL;
  AnisoError error;
  if (try_to_create(problem, method, &solver, &error) != ANISO_OK) error_fatal("%s", error.message);
  return solver;
}

void steady_solver_destroy(SteadySolver *solver) {
  if (!solver) return;
  krylov_destroy(solver->krylov);
  for (int f = 0; f < WINDOW_FIELDS; f++) free(solver->storage[f].data);
  free(solver->profiles.data);
  free(solver);
}

static int window_count(const Method *method, int bins, int groups, bool coupled_both_ways) {
  int width = method->bins_per_group * groups;
  return coupled_both_ways ? 1 : (bins + width - 1) / width;
}

double steady_bytes_per_node(SolverMethod method, const Axis axes[3], int bins, int groups,
                             bool coupled_both_ways) {
  int parts = groups * window_count(method_find(method), bins, groups, coupled_both_ways);
  int own = (bins + parts - 1) / parts;
  return method_find(method)->bytes_per_node(axes, own) +
         sizeof(double) * (PROFILES + WINDOW_FIELDS * bins_padded(own));
}

static void fetch_bins_above(SteadySolver *solver, const SteadySystem *system, Window *window) {
  const Grid *grid = solver->problem->grid;
  double *values = buffer_reserve(&solver->profiles, PROFILES * grid->nodes * sizeof(double));
  for (int p = 0; p < PROFILES; p++, values += grid->nodes) {
    window->above.values[p] = values;
    if (window->bins.end + p < system->bins->end)
      field_share_bin(grid, system->bins, system->flux, window->bins.end + p, values);
    else
      memset(values, 0, grid->nodes * sizeof(double));
  }
}

/* Moves what the two solved bins above the window send into it to the source. */
static void add_inflow(const Problem *problem, const SteadySystem *system, Window *window) {
  const Grid *grid = problem->grid;
  const Bins *bins = &window->bins;
  for (int bin = bins->end - 2; bin < bins->end; bin++) {
    if (!bins_own(bins, bin)) continue;
    double *source = window->field[SOURCE] + field_offset(grid, bins, bin);
    for (Term term = TERM_FIRST_LOCAL; term < TERM_COUNT; term++) {
      const double *band = system->terms->band[term][bin];
      const double *weight = geometry_weight(problem->geometry, term);
      double next = band[BAND_SELF + bins->end - bin];
      double second = bin == bins->end - 1 ? band[BAND_TWO_ABOVE] : 0;
      for (ptrdiff_t n = 0; n < grid->nodes && (next != 0 || second != 0); n++)
        source[n * LANES] -=
            weight[n] * (next * window->above.values[0][n] + second * window->above.values[1][n]);
    }
  }
}

static void open_window(SteadySolver *solver, const SteadySystem *system, const Terms *scaled,
                        Window *window) {
  const Problem *problem = solver->problem;
  const Bins *bins = &window->bins;
  for (int f = 0; f < WINDOW_FIELDS; f++)
    window->field[f] =
        buffer_reserve(&solver->storage[f], field_size(problem->grid, bins) * sizeof(double));
  window->residuals = system->residuals + bins->first;
  window->op = operator_create(problem->geometry, bins, scaled);
  field_redistribute(problem->grid, system->bins, system->source, bins, window->field[SOURCE]);
  field_redistribute(problem->grid, system->bins, system->flux, bins, window->field[FLUX]);
  fetch_bins_above(solver, system, window);
  add_inflow(problem, system, window);
  double *inverses = ALLOCATE(double, bins->end - bins->first);
  for (int bin = bins->first; bin < bins->end; bin++)
    inverses[bin - bins->first] = 1 / system->scales[bin];
  field_scale(problem->grid, bins, inverses, window->field[SOURCE]);
  field_scale(problem->grid, bins, inverses, window->field[FLUX]);
  free(inverses);
}

static void close_window(const Grid *grid, SteadySystem *system, Window *window) {
  field_scale(grid, &window->bins, system->scales + window->bins.first, window->field[FLUX]);
  field_redistribute(grid, &window->bins, window->field[FLUX], system->bins, system->flux);
  operator_destroy(window->op);
}

/* Returns the 2-norm over the window's bins, and the position of the worst. */
static double measure_residuals(const Grid *grid, Window *window, int *worst) {
  double *residual = window->field[RESIDUAL], total = 0;
  operator_residual(window->op, window->field[SOURCE], window->field[FLUX], residual);
  field_dot(grid, &window->bins, residual, residual, window->residuals);
  *worst = 0;
  for (int b = 0; b < window->bins.end - window->bins.first; b++) {
    total += window->residuals[b];
    window->residuals[b] = sqrt(window->residuals[b]);
    if (!(window->residuals[b] <= window->residuals[*worst])) *worst = b;
  }
  return sqrt(total);
}

/* Spectra change their shape in space slowly, so the bins above nearly span the window's. */
static void improve_first_guess(const Grid *grid, const SteadySystem *system, Window *window) {
  int worst = 0;
  if (window->bins.end == system->bins->end) return;
  measure_residuals(grid, window, &worst);
  if (window->residuals[worst] > system->tolerance)
    guess_improve(grid, &window->bins, window->op, &window->above, window->field[RESIDUAL],
                  window->field[CORRECTION], window->field[FLUX]);
}

static AnisoStatus give_up(const SteadySolver *solver, const SteadySystem *system, int bin,
                           const char *cause, AnisoError *error) {
  return FAIL(error, ANISO_NOT_CONVERGED,
              "%s with -ksp_type %s left a residual of %.2g in energy bin %d, above "
              "solver.tolerance = %g: %s",
              solver->method->name, krylov_type(solver->krylov), system->residuals[bin], bin,
              system->tolerance, cause);
}

static AnisoStatus converge(SteadySolver *solver, const SteadySystem *system, Window *window,
                            Supervisor *supervisor, int *iterations, AnisoError *error) {
  const Grid *grid = solver->problem->grid;
  int limit = solver->problem->model->solver.max_iterations, worst = 0;
  KrylovOutcome outcome = KRYLOV_DONE;
  for (double previous = INFINITY;;) {
    double norm = measure_residuals(grid, window, &worst);
    if (window->residuals[worst] <= system->tolerance) return ANISO_OK;
    if (outcome == KRYLOV_INTERRUPTED) return ANISO_CHECKPOINTED;
    const char *cause = outcome == KRYLOV_DIVERGED || !isfinite(norm)
                            ? "the iteration diverges; use a Krylov method or another solver.method"
                        : *iterations >= limit  ? "solver.max_iterations is reached"
                        : norm > 0.7 * previous ? "the residual has stopped falling"
                                                : NULL;
    if (cause) return give_up(solver, system, window->bins.first + worst, cause, error);

    if (isinf(previous)) krylov_prepare(solver->krylov, &window->bins, window->op);
    previous = norm;
    int taken = 0;
    outcome =
        krylov_solve(solver->krylov, window->field[RESIDUAL], window->field[CORRECTION],
                     fmin(system->tolerance, norm / 2), limit - *iterations, supervisor, &taken);
    *iterations += taken > 0 ? taken : 1;
    ptrdiff_t size = field_size(grid, &window->bins);
    for (ptrdiff_t n = 0; n < size; n++) window->field[FLUX][n] += window->field[CORRECTION][n];
  }
}

static void report_progress(const SteadySystem *system, Supervisor *supervisor, double fraction) {
  if (supervisor && system->label)
    supervisor->progress(supervisor, system->progress[0] + fraction * system->progress[1],
                         system->label);
}

AnisoStatus steady_solve(SteadySolver *solver, SteadySystem *system, Supervisor *supervisor,
                         AnisoError *error) {
  const Problem *problem = solver->problem;
  int bins = system->bins->end;
  int windows = window_count(solver->method, bins, system->bins->groups,
                             terms_couple(system->terms, BAND_BELOW));
  Terms *scaled = terms_scaled(system->terms, system->scales);
  AnisoStatus status = ANISO_OK;
  system->iterations = 0;
  system->work = 0;
  for (int bin = 0; bin < bins; bin++) system->residuals[bin] = 1;
  profile_push_stage(solver->method->name);
  for (int w = windows - 1; w >= 0 && status == ANISO_OK; w--) {
    Window window = {
        .bins = bins_split(system->bins->comm, bins * w / windows, bins * (w + 1) / windows)};
    int iterations = 0;
    open_window(solver, system, scaled, &window);
    improve_first_guess(problem->grid, system, &window);
    status = converge(solver, system, &window, supervisor, &iterations, error);
    close_window(problem->grid, system, &window);
    if (iterations > system->iterations) system->iterations = iterations;
    system->work += (long)iterations * (window.bins.end - window.bins.first);
    if (status == ANISO_OK) report_progress(system, supervisor, 1 - (double)w / windows);
  }
  profile_pop_stage();
  terms_destroy(scaled);
  return status;
}
