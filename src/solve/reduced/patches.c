#include "solve/reduced/patches.h"

#include "base/memory.h"
#include "solve/reduced/cascade.h"
#include "solve/reduced/factorise.h"

#include <math.h>

static const double window_span = 6.3;
/* Models share a patch while D_perp and D_par stay within cells of this factor. */
static const double cell_factor = 3;
enum { MOST_PATCHES = 512 };

typedef struct {
  int first_bin;
  long cell[2];
  Matrix components; /* of the solutions seen so far, in units of the residual */
  ModeFrame *frame;
  long last_lesson;
} Patch;

struct Patches {
  int count;
  long clock;
  Patch at[MOST_PATCHES];
};

Patches *patches_create(void) {
  return ALLOCATE(Patches, 1);
}

static void patch_free(Patch *patch) {
  matrix_free(&patch->components);
  mode_frame_destroy(patch->frame);
}

void patches_destroy(Patches *patches) {
  for (int p = 0; p < patches->count; p++) patch_free(&patches->at[p]);
  free(patches);
}

static Patch patch_for(const ReducedChain *chain, const Window *window) {
  int protons = chain->link_of[network_find(chain->network, (Nucleus){1, 1})];
  Band *const *band = chain->links[protons].equation->terms->band;
  int bin = window->first + window->count / 2;
  double across = band[TERM_LAPLACIAN][bin][BAND_SELF];
  double along = across + band[TERM_ALIGNED][bin][BAND_SELF];
  return (Patch){.first_bin = window->first,
                 .cell = {lround(log(across) / log(cell_factor)),
                          lround(log(along / across) / log(cell_factor))}};
}

/* Its position, or -1. */
static int find_patch(const Patches *patches, const Patch *wanted) {
  for (int p = 0; p < patches->count; p++) {
    const Patch *patch = &patches->at[p];
    if (patch->first_bin == wanted->first_bin && patch->cell[0] == wanted->cell[0] &&
        patch->cell[1] == wanted->cell[1])
      return p;
  }
  return -1;
}

/* Makes an empty one if need be, in place of the one that was taught longest ago. */
static Patch *patch_to_teach(Patches *patches, Patch wanted) {
  int position = find_patch(patches, &wanted);
  if (position < 0) {
    position = 0;
    for (int p = 1; p < patches->count; p++)
      if (patches->at[p].last_lesson < patches->at[position].last_lesson) position = p;
    if (patches->count < MOST_PATCHES) position = patches->count++;
    patch_free(&patches->at[position]);
    patches->at[position] = wanted;
  }
  patches->at[position].last_lesson = ++patches->clock;
  return &patches->at[position];
}

static bool patch_is_ready(const Patch *patch, const Subspace *basis) {
  for (Term term = 0; patch->frame && term < TERM_COUNT; term++)
    if (subspace_has(basis, term) && !subspace_has(&patch->frame->space, term)) return false;
  return patch->frame != NULL;
}

/* A window whose patch is not ready has no frame. */
static Windows windows_on_patches(const Patches *patches, const ReducedChain *chain) {
  Windows windows = windows_create(&chain->energy, window_span);
  for (Window *window = windows.at; window < windows.at + windows.count; window++) {
    Patch wanted = patch_for(chain, window);
    int position = find_patch(patches, &wanted);
    if (position >= 0 && patch_is_ready(&patches->at[position], &chain->projection->space))
      window->frame = patches->at[position].frame;
  }
  return windows;
}

static bool misses(const ReducedChain *chain, const Window *window, double limit) {
  return reduced_chain_estimate(chain, window->first, window->count) > limit;
}

bool patches_solve(const Patches *patches, ReducedChain *chain, double limit) {
  Windows windows = windows_on_patches(patches, chain);
  bool ready = true;
  for (int w = 0; w < windows.count; w++) ready = ready && windows.at[w].frame;
  if (ready) {
    windows_join(&windows, chain);
    cascade_in_windows(chain, &windows, limit, chain->coefficients.columns > 0);
  }
  windows_free(&windows);
  return ready && reduced_chain_estimate(chain, 0, chain->bins) <= limit;
}

/* Windows that have no patch, or miss the limit on it, move to frames on the whole basis. */
static bool solve_widening(ReducedChain *chain, Windows *windows, ModeFrame **whole, double limit) {
  bool any_whole = false;
  for (bool solved = false;; solved = true) {
    bool widened = false;
    for (int w = 0; w < windows->count; w++) {
      Window *window = &windows->at[w];
      if (whole[w] || (window->frame && !(solved && misses(chain, window, limit)))) continue;
      window->frame = whole[w] =
          mode_frame_create(chain, window->first, window->count, (Matrix){0});
      if (!whole[w]) {
        reduced_chain_mark_unsolved(chain);
        return false;
      }
      widened = any_whole = true;
    }
    if (solved && !widened) return reduced_chain_estimate(chain, 0, chain->bins) <= limit;
    windows_join(windows, chain);
    cascade_in_windows(chain, windows, limit, any_whole);
  }
}

/* What the patch has seen, then the solutions of the window and of the bins that its bands reach,
 * each times the residual that a unit change in it makes. */
static Matrix lessons(const Patch *patch, const ReducedChain *chain, const Window *window) {
  Matrix coefficients = chain->coefficients;
  int first = window->first - (window->first > 0 && reduced_chain_uses(chain, TERM_TURBULENCE));
  int count = lesser(window->first + window->count + 2, chain->bins) - first;
  Matrix rows = matrix_create(patch->components.rows + chain->count * count, coefficients.columns);
  matrix_assign(rows, patch->components);
  for (int link = 0, lesson = patch->components.rows; link < chain->count; link++)
    for (int bin = first; bin < first + count; bin++) {
      Band *const *band = chain->links[link].equation->terms->band;
      double diffusion =
          band[TERM_LAPLACIAN][bin][BAND_SELF] + fmax(band[TERM_ALIGNED][bin][BAND_SELF], 0);
      int row = link * chain->bins + bin;
      vector_add(rows.columns, matrix_row(rows, lesson++), diffusion / chain->scales.at[row],
                 matrix_row(coefficients, row));
    }
  return rows;
}

static void learn(Patches *patches, const ReducedChain *chain, const Window *window, double limit) {
  Patch *patch = patch_to_teach(patches, patch_for(chain, window));
  double threshold = limit / 2;
  Matrix rows = lessons(patch, chain, window);
  patch_free(patch);
  patch->components = principal_components(rows, threshold);
  Matrix directions = matrix_copy(patch->components);
  for (int d = 0; d < directions.rows; d++) {
    double *direction = matrix_row(directions, d);
    vector_scale(directions.columns, direction, 1 / vector_norm(directions.columns, direction));
  }
  patch->frame = mode_frame_create(chain, window->first, window->count, directions);
  matrix_free(&directions);
  matrix_free(&rows);
}

bool patches_solve_and_learn(Patches *patches, ReducedChain *chain, double limit) {
  Windows windows = windows_on_patches(patches, chain);
  ModeFrame **whole = ALLOCATE(ModeFrame *, windows.count);
  bool solved = solve_widening(chain, &windows, whole, limit);
  for (int w = 0; w < windows.count; w++) {
    if (solved && whole[w]) learn(patches, chain, &windows.at[w], limit);
    mode_frame_destroy(whole[w]);
  }
  free(whole);
  windows_free(&windows);
  return solved;
}
