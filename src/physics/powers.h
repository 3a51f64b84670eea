/* Cheap powers, for functions that are called at millions of points. */
#ifndef PHYSICS_POWERS_H
#define PHYSICS_POWERS_H

#include <math.h>

static inline double square(double x) {
  return x * x;
}

/* exp(x), without the slow path that the C library takes for results that underflow. */
static inline double falling_exp(double x) {
  return x < -200 ? 0 : exp(x);
}

static inline double real_power(double x, double power) {
  if (power < 0 || power > 8 || power != (int)power) return pow(x, power);
  double product = 1;
  for (int i = 0; i < (int)power; i++) product *= x;
  return product;
}

#endif
