/* The section of a model that chooses the solver and the split over ranks. */
#ifndef MODEL_SOLVER_SETTINGS_H
#define MODEL_SOLVER_SETTINGS_H

#include "model/parameter.h"

typedef enum {
  METHOD_AUTO,
  METHOD_HV,
  METHOD_PSEUDO_SOURCE,
  METHOD_MULTIGRID,
  METHOD_AMG,
  METHOD_REDUCED
} SolverMethod;

typedef struct {
  SolverMethod method;
  double tolerance;
  int max_iterations;
  int momentum_groups; /* 0 for auto */
  int ranks_along[3];  /* 0 for auto */
  int max_basis_size;
} SolverSettings;

extern const char *const solver_method_names[];

#endif
