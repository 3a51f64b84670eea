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
bool patches_solve(Patches *patches, ReducedChain *chain, double limit);

/* Extends the patches of a chain that is solved on the whole basis, so that they give a residual
 * below the limit too, and solves it on them. False if that fails; the chain is then as it was. */
bool patches_learn(Patches *patches, ReducedChain *chain, double limit);

#endif
