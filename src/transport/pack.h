/* A SIMD register of Reals. The compiler maps it onto whatever the CPU has. */
#ifndef TRANSPORT_PACK_H
#define TRANSPORT_PACK_H

#include "grid/bins.h"
#include "transport/precision.h"

#if defined(SINGLE_PRECISION) || defined(__AVX512F__)
#define PACK_LENGTH 8
#else
#define PACK_LENGTH 4
#endif

typedef Real Pack __attribute__((vector_size(PACK_LENGTH * sizeof(Real)), aligned(sizeof(Real))));

enum { PACK = PACK_LENGTH, PACKS = LANES / PACK /* in a node of a block */ };

/* One factor for each bin of a block. */
typedef union {
  Real lane[LANES];
  Pack pack[PACKS];
} Lanes;

#define INLINE static inline __attribute__((always_inline))
/* NOLINTNEXTLINE(bugprone-macro-parentheses): h is declared here */
#define FOR_EACH_PACK(h) _Pragma("GCC unroll 2") for (int h = 0; (h) < PACKS; (h)++)

/* Subtracting zero, unlike adding it, costs no instruction. */
INLINE Pack pack_of(Real value) {
  return value - (Pack){0};
}

/* The values of a block's bins from an array over all bins; zero in unused lanes. */
static inline Lanes lanes_of(const Bins *bins, int block, const double *values, ptrdiff_t stride) {
  Lanes lanes = {0};
  for (int lane = 0; lane < LANES && block * LANES + lane < bins->own_count; lane++)
    lanes.lane[lane] = (Real)values[(bins->own_first + block * LANES + lane) * stride];
  return lanes;
}

#endif
