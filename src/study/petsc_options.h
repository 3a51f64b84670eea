/* Finds mistakes in PETSc's options before any time is spent on solving. */
#ifndef STUDY_PETSC_OPTIONS_H
#define STUDY_PETSC_OPTIONS_H

#include "transport/problem.h"

/* Collective. Refuses bad values, and options that neither the method nor PETSc itself will use. */
AnisoStatus petsc_options_check(const Problem *problem, SolverMethod method, AnisoError *error);

#endif
