#include "solve/reduced/windows.h"

#include "base/memory.h"

#include <math.h>

Windows windows_create(const Axis *energy, double span) {
  /* A band must not reach past the next window. */
  const double fewest_bins = BAND_WIDTH;
  int bins = energy->count;
  double step = bins > 1 ? log(energy->at[1] / energy->at[0]) : 1;
  int width = (int)fmin(fmax(round(log(span) / step), fewest_bins), bins);
  Windows windows = {.count = (bins + width - 1) / width};
  windows.at = ALLOCATE(Window, windows.count);
  for (int w = 0; w < windows.count; w++)
    windows.at[w] = (Window){.first = w * width, .count = lesser(width, bins - w * width)};
  return windows;
}

static bool chain_couples(const ReducedChain *chain, int place) {
  for (int link = 0; link < chain->count; link++)
    if (terms_couple(chain->links[link].equation->terms, place)) return true;
  return false;
}

void windows_join(Windows *windows, const ReducedChain *chain) {
  bool upwards = chain_couples(chain, BAND_BELOW), downwards = chain_couples(chain, BAND_ABOVE);
  windows->unknowns = 0;
  for (int w = 0; w < windows->count; w++) {
    Window *window = &windows->at[w];
    matrix_free(&window->from_below);
    matrix_free(&window->from_above);
    if (upwards && w > 0)
      window->from_below = matrix_dots(window[-1].frame->vectors, window->frame->duals);
    if (downwards && w + 1 < windows->count)
      window->from_above = matrix_dots(window[1].frame->vectors, window->frame->duals);
    window->offset = windows->unknowns;
    windows->unknowns += window->count * window->frame->space.size;
  }
}

void windows_free(Windows *windows) {
  for (int w = 0; w < windows->count; w++) {
    matrix_free(&windows->at[w].from_below);
    matrix_free(&windows->at[w].from_above);
  }
  free(windows->at);
  *windows = (Windows){0};
}
