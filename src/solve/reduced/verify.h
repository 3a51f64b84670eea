/* The true residuals of a reduced solution on the full grid, and its most negative values. */
#ifndef SOLVE_REDUCED_VERIFY_H
#define SOLVE_REDUCED_VERIFY_H

#include "solve/reduced/basis.h"
#include "solve/reduced/windows.h"

/* Collective. For a chain with all isotopes whose coefficients lie in the windows' frames. Writes
 * the solution's residuals and most_negative. */
void verify_on_grid(Basis *basis, const ReducedChain *chain, const Windows *windows,
                    Solution *solution);

#endif
