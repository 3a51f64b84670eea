/* The true residuals of a reduced solution on the full grid. */
#ifndef SOLVE_REDUCED_VERIFY_H
#define SOLVE_REDUCED_VERIFY_H

#include "solve/reduced/basis.h"

/* Collective. For a chain with all isotopes and their coefficients. Writes the solution's
 * residuals. */
void verify_on_grid(Basis *basis, const ReducedChain *chain, Solution *solution);

#endif
