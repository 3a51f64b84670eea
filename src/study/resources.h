/* The memory and disk space that a run will need, and what the machine has. */
#ifndef STUDY_RESOURCES_H
#define STUDY_RESOURCES_H

#include "study/setup.h"

/* In bytes. */
typedef struct {
  double memory;    /* at its peak on the busiest rank, libraries included */
  double result;    /* result.h5 */
  double snapshots; /* all of them */
  int fields;       /* the number that are stored */
} Needs;

/* Needs no MPI and allocates no field. */
Needs resources_needed(const Setup *setup, SolverMethod method);

/* Collective. Refuses, with the figures, a run that some node cannot hold. */
AnisoStatus resources_check_memory(MPI_Comm comm, const Needs *needs, AnisoError *error);

#endif
