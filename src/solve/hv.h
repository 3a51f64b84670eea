/* The Hundsdorfer-Verwer scheme for dJ/dt = F(J) = (q - A J)/volume. */
#ifndef SOLVE_HV_H
#define SOLVE_HV_H

#include "transport/operator.h"

/* Work space, shared by the operators on one geometry and range of bins. */
typedef struct HvStepper HvStepper;

HvStepper *hv_stepper_create(const Geometry *geometry, const Bins *bins);
void hv_stepper_destroy(HvStepper *stepper);

/* Collective. Advances flux by dt, in Myr, with the sources q at the start and at the end of the
 * step. Unless it is NULL, correction gets the change made by the second stage: the difference
 * from the embedded Douglas step, and so an estimate of the error. */
void hv_step(HvStepper *stepper, const Operator *op, double dt, const double *source_before,
             const double *source_after, double *flux, double *correction);

/* The same with a constant source and a step for each bin, dt[bin], on the way to a steady state.
 */
void hv_relax(HvStepper *stepper, const Operator *op, const double *dt, const double *source,
              double *flux);

#endif
