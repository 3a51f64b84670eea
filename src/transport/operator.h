/* The matrix-free operator A of transport/terms.h on a range of bins. */
#ifndef TRANSPORT_OPERATOR_H
#define TRANSPORT_OPERATOR_H

#include "grid/bins.h"
#include "transport/geometry.h"

typedef struct Operator Operator;

/* Copies the bands that it needs. Bins outside the range count as zero. */
Operator *operator_create(const Geometry *geometry, const Bins *bins, const Terms *terms);
void operator_destroy(Operator *op);

/* Collective. y = A x. The halo of x is filled and cleared again. */
void operator_apply(const Operator *op, double *x, double *y);

#endif
