/* The bins in consecutive windows, each solved in a frame of its own. */
#ifndef SOLVE_REDUCED_WINDOWS_H
#define SOLVE_REDUCED_WINDOWS_H

#include "solve/reduced/frame.h"

typedef struct {
  int first, count;
  const ModeFrame *frame; /* borrowed */
  /* Turn the neighbours' coordinates into this window's; no entries where no band needs them. */
  Matrix from_below, from_above;
  int offset; /* of the window's [bin][mode] among an isotope's unknowns */
} Window;

typedef struct {
  int count, unknowns;
  Window *at;
} Windows;

/* Each spans about this factor in energy. They have no frames yet. */
Windows windows_create(const Axis *energy, double span);
/* Call it once every window has its frame. */
void windows_join(Windows *windows, const ReducedChain *chain);
void windows_free(Windows *windows);

static inline Matrix window_part(const Window *window, double *unknowns) {
  return matrix_on(unknowns + window->offset, window->count, window->frame->space.size);
}

#endif
