/* The matrix-free operator A of transport/terms.h on a range of bins. */
#ifndef TRANSPORT_OPERATOR_H
#define TRANSPORT_OPERATOR_H

#include "grid/bins.h"
#include "transport/geometry.h"
#include "transport/precision.h"

#ifdef SINGLE_PRECISION
#define operator_create operator_create_single
#define operator_destroy operator_destroy_single
#define operator_apply operator_apply_single
#define operator_residual operator_residual_single
#define operator_terms operator_terms_single
#endif

typedef struct PRECISE(Operator) Operator;

/* Copies the bands that it needs. Bins outside the range count as zero. */
Operator *operator_create(const Geometry *geometry, const Bins *bins, const Terms *terms);
void operator_destroy(Operator *op);

/* Those that do not vanish on the geometry. */
const Terms *operator_terms(const Operator *op);

/* Collective. y = A x. The halo of x is filled and cleared again. */
void operator_apply(const Operator *op, Real *x, Real *y);
/* Collective. y = q - A x, in the same single pass. y may be q. */
void operator_residual(const Operator *op, const Real *q, Real *x, Real *y);

#endif
