/* The V-cycle as a steady method. */
#include "solve/method.h"
#include "solve/multigrid/bicgstab.h"
#include "solve/multigrid/coarsening.h"
#include "solve/subnormals.h"

typedef struct {
  const Problem *problem;
  PetscInt finest_sweeps, coarser_sweeps;
  Level *levels;
  ptrdiff_t field_size;
  Buffer narrow; /* for Krylov methods that work in double precision */
} Multigrid;

static PetscErrorCode create(const Problem *problem, void **method) {
  Multigrid *multigrid = *method = ALLOCATE(Multigrid, 1);
  *multigrid = (Multigrid){problem, .finest_sweeps = 2, .coarser_sweeps = 2};
  PetscCall(bicgstab_register());
  PetscOptionsBegin(problem->ranks.all, NULL, "Multigrid", NULL);
  PetscCall(PetscOptionsInt("-multigrid_sweeps", "Sweeps each way on the finest level", NULL,
                            multigrid->finest_sweeps, &multigrid->finest_sweeps, NULL));
  PetscCall(PetscOptionsInt("-multigrid_coarse_sweeps", "Sweeps each way on the others", NULL,
                            multigrid->coarser_sweeps, &multigrid->coarser_sweeps, NULL));
  PetscOptionsEnd();
  PetscCheck(PetscMin(multigrid->finest_sweeps, multigrid->coarser_sweeps) >= 1 &&
                 PetscMax(multigrid->finest_sweeps, multigrid->coarser_sweeps) <= 8,
             problem->ranks.all, PETSC_ERR_ARG_OUTOFRANGE,
             "-multigrid_sweeps and -multigrid_coarse_sweeps must be from 1 to 8");
  return 0;
}

static void destroy(void *method) {
  Multigrid *multigrid = method;
  levels_destroy(multigrid->levels);
  free(multigrid->narrow.data);
  free(multigrid);
}

static void prepare(void *method, const Bins *bins, const Operator *op, KSP ksp) {
  Multigrid *multigrid = method;
  const Terms *terms = operator_terms(op);
  if (!multigrid->levels)
    multigrid->levels = levels_create(multigrid->problem, (Sweeps){(int)multigrid->finest_sweeps,
                                                                   (int)multigrid->coarser_sweeps});
  /* Losses only carry particles downwards. The Krylov method can see to that between groups, and
   * their cycles then need no messages. */
  Bins alone = bins_alone(bins);
  levels_prepare(multigrid->levels, terms_couple(terms, BAND_BELOW) ? bins : &alone, terms);
  bicgstab_prepare(ksp, multigrid->problem->geometry, bins, terms, multigrid->levels);
  multigrid->field_size = field_size(multigrid->problem->grid, bins);
}

static void apply(void *method, const double *residual, double *correction) {
  Multigrid *multigrid = method;
  ptrdiff_t size = multigrid->field_size;
  float *source = buffer_reserve(&multigrid->narrow, 2 * size * sizeof(float));
  float *solution = source + size;
  unsigned mode = subnormals_flush();
  for (ptrdiff_t n = 0; n < size; n++) source[n] = (float)residual[n];
  levels_apply(multigrid->levels, source, solution);
  for (ptrdiff_t n = 0; n < size; n++) correction[n] = solution[n];
  subnormals_restore(mode);
}

/* Every level holds 23 numbers of geometry a node. The finest has two fields and BiCGStab's six,
 * and the others have four and the copy that the transfers work on. */
static double bytes_per_node(const Axis axes[3], int bins) {
  double coarse = coarse_nodes_per_fine(axes);
  return sizeof(float) * (23 * (1 + coarse) + bins_padded(bins) * (8 + 5 * coarse));
}

const Method multigrid_method = {"multigrid", LANES,   KSPBCGS_SINGLE, KSPBCGS_SINGLE, create,
                                 destroy,     prepare, apply,          bytes_per_node};
