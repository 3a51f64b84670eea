/* One model on a projection: on the patches if they serve, or else on the whole basis. */
#include "base/error.h"
#include "solve/reduced/patches.h"

static const char *const term_names[TERM_COUNT] = {[TERM_LAPLACIAN] = "diffusion",
                                                   [TERM_ALIGNED] = "anisotropic diffusion",
                                                   [TERM_WIND] = "a wind",
                                                   [TERM_WIND_DAMPING] = "a wind",
                                                   [TERM_VOLUME] = "radioactive decay",
                                                   [TERM_NEUTRAL] = "interactions with gas",
                                                   [TERM_IONISED] = "interactions with gas",
                                                   [TERM_EXPANSION] = "a wind",
                                                   [TERM_TURBULENCE] = "reacceleration"};

static AnisoStatus solve(ReducedChain *chain, bool may_learn, AnisoError *error) {
  const Projection *projection = chain->projection;
  for (Term term = 0; term < TERM_COUNT; term++)
    if (!subspace_has(&projection->space, term) && reduced_chain_uses(chain, term))
      return FAIL(error, ANISO_NOT_CONVERGED,
                  "the model lies outside the range of the reduced basis, which was built "
                  "without %s",
                  term_names[term]);
  double tolerance = chain->model->solver.tolerance;
  bool solved = may_learn ? patches_solve_and_learn(projection->patches, chain, tolerance)
                          : patches_solve(projection->patches, chain, tolerance);
  if (solved) return ANISO_OK;
  if (!may_learn) return FAIL(error, ANISO_NOT_CONVERGED, "no model like this one was solved yet");
  return FAIL(error, ANISO_NOT_CONVERGED,
              "the model lies outside the range of the reduced basis: its residual is about "
              "%.2g, and solver.tolerance is %g",
              reduced_chain_estimate(chain, 0, chain->bins), tolerance);
}

static AnisoStatus evaluate(const Projection *projection, bool may_learn, const Model *model,
                            const Network *network, const NucleusList *wanted, Solution **solution,
                            AnisoError *error) {
  *solution = NULL;
  TRY(projection_check_geometry(projection, model, error));
  ReducedChain *chain = reduced_chain_create(projection, model, network, wanted);
  AnisoStatus status = solve(chain, may_learn, error);
  if (status == ANISO_OK) {
    Problem problem = reduced_chain_problem(chain);
    *solution = reduced_chain_solution(chain);
    status = solution_normalise(*solution, &problem, error);
  }
  reduced_chain_destroy(chain);
  if (status == ANISO_OK) return ANISO_OK;
  solution_destroy(*solution);
  *solution = NULL;
  return status;
}

AnisoStatus projection_evaluate(const Projection *projection, const Model *model,
                                const Network *network, const NucleusList *wanted,
                                Solution **solution, AnisoError *error) {
  return evaluate(projection, true, model, network, wanted, solution, error);
}

AnisoStatus projection_recall(const Projection *projection, const Model *model,
                              const Network *network, const NucleusList *wanted,
                              Solution **solution, AnisoError *error) {
  return evaluate(projection, false, model, network, wanted, solution, error);
}
