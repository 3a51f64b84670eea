/* BiCGStab around the V-cycle in single precision, as a KSP type.
 *
 * Only the solution is summed in double precision, and passes over the vectors are fused, which
 * more than halves the traffic of PETSc's own. A solve gains about four digits; the caller measures
 * the true residual and starts the next. An iteration is one V-cycle, half a step of the textbook
 * method, and the norm that monitors show is that of the worst bin. */
#ifndef SOLVE_MULTIGRID_BICGSTAB_H
#define SOLVE_MULTIGRID_BICGSTAB_H

#include "solve/multigrid/cycle.h"

#include <petscksp.h>

#define KSPBCGS_SINGLE "bcgs_single"

PetscErrorCode bicgstab_register(void);

/* Does nothing to a KSP of another type. bins is borrowed. */
void bicgstab_prepare(KSP ksp, const Geometry *geometry, const Bins *bins, const Terms *terms,
                      Level *levels);

#endif
