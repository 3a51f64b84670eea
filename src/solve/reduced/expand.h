/* The parts of a solution that need the basis's vectors. */
#ifndef SOLVE_REDUCED_EXPAND_H
#define SOLVE_REDUCED_EXPAND_H

#include "solve/reduced/basis.h"

/* Collective. For a chain with all isotopes: writes the budgets, most_negative and the fields that
 * are kept. */
void expand_solution(Basis *basis, const ReducedChain *chain, Solution *solution);

#endif
