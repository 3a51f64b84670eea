/* Influence decays exponentially along a line, down into subnormal numbers, which x86 processors
 * handle many times more slowly. A preconditioner can count them as zero. */
#ifndef SOLVE_SUBNORMALS_H
#define SOLVE_SUBNORMALS_H

#ifdef __SSE2__
#include <xmmintrin.h>

/* Returns the mode to restore. */
static inline unsigned subnormals_flush(void) {
  const unsigned flush_results = 0x8000, flush_inputs = 0x0040;
  unsigned mode = _mm_getcsr();
  _mm_setcsr(mode | flush_results | flush_inputs);
  return mode;
}

static inline void subnormals_restore(unsigned mode) {
  _mm_setcsr(mode);
}
#else
static inline unsigned subnormals_flush(void) {
  return 0;
}

static inline void subnormals_restore(unsigned mode) {
  (void)mode;
}
#endif

#endif
