/* Solves the reduced equations of a whole chain, parents first, and estimates the residuals. */
#ifndef SOLVE_REDUCED_CASCADE_H
#define SOLVE_REDUCED_CASCADE_H

#include "solve/reduced/windows.h"

/* Both fill the chain's samples, scales and residuals. The iteration adds little to a residual of
 * the size `accuracy`. */

/* In the windows' frames. The coefficients are filled only on request. */
void cascade_in_windows(ReducedChain *chain, const Windows *windows, double accuracy,
                        bool with_coefficients);

/* On the whole basis, starting from the chain's coefficients, which it improves. */
void cascade_on_basis(ReducedChain *chain, double accuracy);

#endif
