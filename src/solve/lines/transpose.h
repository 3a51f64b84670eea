/* Transposes a square of PACK x PACK numbers in registers. */
#ifndef SOLVE_LINES_TRANSPOSE_H
#define SOLVE_LINES_TRANSPOSE_H

#include "transport/pack.h"

#ifdef __clang__
#define SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#ifdef SINGLE_PRECISION
typedef int Selection __attribute__((vector_size(sizeof(Pack))));
#else
typedef long long Selection __attribute__((vector_size(sizeof(Pack))));
#endif
#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (Selection){__VA_ARGS__})
#endif

/* Swaps the off-diagonal squares of side `span` in every square of twice that side. */
INLINE void swap_squares(Pack *upper, Pack *lower, int span) {
  Pack a = *upper, b = *lower;
#if PACK_LENGTH == 8
  *upper = span == 1   ? SHUFFLE(a, b, 0, 8, 2, 10, 4, 12, 6, 14)
           : span == 2 ? SHUFFLE(a, b, 0, 1, 8, 9, 4, 5, 12, 13)
                       : SHUFFLE(a, b, 0, 1, 2, 3, 8, 9, 10, 11);
  *lower = span == 1   ? SHUFFLE(a, b, 1, 9, 3, 11, 5, 13, 7, 15)
           : span == 2 ? SHUFFLE(a, b, 2, 3, 10, 11, 6, 7, 14, 15)
                       : SHUFFLE(a, b, 4, 5, 6, 7, 12, 13, 14, 15);
#else
  *upper = span == 1 ? SHUFFLE(a, b, 0, 4, 2, 6) : SHUFFLE(a, b, 0, 1, 4, 5);
  *lower = span == 1 ? SHUFFLE(a, b, 1, 5, 3, 7) : SHUFFLE(a, b, 2, 3, 6, 7);
#endif
}

INLINE void transpose(Pack rows[PACK]) {
#pragma GCC unroll 3
  for (int span = 1; span < PACK; span *= 2)
#pragma GCC unroll 8
    for (int row = 0; row < PACK; row++)
      if (!(row & span)) swap_squares(&rows[row], &rows[row + span], span);
}

#endif
