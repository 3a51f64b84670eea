/* A model laid out over ranks: all that a solver needs. */
#ifndef TRANSPORT_PROBLEM_H
#define TRANSPORT_PROBLEM_H

#include "grid/ranks.h"
#include "transport/geometry.h"
#include "transport/observer.h"

/* model, galaxy and network are borrowed. A caller may swap model and network for others that
 * differ only in coefficients. */
typedef struct {
  const Model *model;
  const Galaxy *galaxy;
  const Network *network;
  Ranks ranks;
  Axis energy;
  Bins bins;
  Grid *grid;
  Geometry *geometry;
  Observer *observer;
} Problem;

/* Collective. */
Problem *problem_create(MPI_Comm comm, Split split, const Axis axes[3], const Model *model,
                        const Galaxy *galaxy, const Network *network);
void problem_destroy(Problem *problem);

Equation *problem_equation(const Problem *problem, int isotope);

/* Writes q. fields[parent] must be present for every feed. */
void problem_source(const Problem *problem, const Equation *equation, double *const *fields,
                    double *source);

#endif
