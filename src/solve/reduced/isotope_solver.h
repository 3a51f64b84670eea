/* Solves the reduced equation of one isotope in all windows. */
#ifndef SOLVE_REDUCED_ISOTOPE_SOLVER_H
#define SOLVE_REDUCED_ISOTOPE_SOLVER_H

#include "solve/reduced/windows.h"

/* The terms, right-hand side and unknowns are scaled so that every bin is of order one. Overwrites
 * right and improves unknowns until targets[window] bounds the norm of what is left in each window.
 * Returns the most iterations that any window took. */
int isotope_solve(const Windows *windows, const Terms *terms, double *right, const double *targets,
                  double *unknowns);

#endif
