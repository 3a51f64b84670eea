/* Small subspaces of a basis, each for one window of bins and one neighbourhood of models.
 *
 * The solutions in a window need only a fraction of the basis. A patch learns that fraction from
 * solves on the whole basis. Patches only save time: the residual judges every answer. */
#ifndef SOLVE_REDUCED_PATCHES_H
#define SOLVE_REDUCED_PATCHES_H

#include "solve/reduced/windows.h"

typedef struct Patches Patches;

Patches *patches_create(void);
void patches_destroy(Patches *patches);

/* Solves the chain on its patches. False if one is missing or an estimate passes the limit. */
bool patches_solve(const Patches *patches, ReducedChain *chain, double limit);

/* The same, but windows that their patches do not serve are solved on the whole basis, and teach
 * them. False if even that passes the limit. */
bool patches_solve_and_learn(Patches *patches, ReducedChain *chain, double limit);

#endif
