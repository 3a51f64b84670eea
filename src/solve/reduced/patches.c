#include "solve/reduced/patches.h"

#include "base/memory.h"
#include "solve/reduced/cascade.h"
#include "solve/reduced/factorise.h"

#include <math.h>
#include <stdio.h>

static const double window_span = 6.3;
/* Models share a patch while D_perp and D_par stay within cells of this factor. */
#define TUNE(name, value) (getenv(name) ? atof(getenv(name)) : value)
enum { MOST_PATCHES = 512, MOST_ATTEMPTS = 4 };

typedef struct {
  int first_bin;
  long cell[2];
  Matrix components; /* of the solutions seen so far, in units of the residual */
  ModeFrame *frame;
  long last_use;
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
                 .cell = {lround(log(across) / log(TUNE("CELL", 3))),
                          lround(log(along / across) / log(TUNE("CELL", 3)))}};
}

/* Makes an empty one if need be, in place of the one that has waited longest. */
static Patch *find_patch(Patches *patches, const ReducedChain *chain, const Window *window) {
  Patch wanted = patch_for(chain, window), *patch = NULL, *oldest = patches->at;
  for (Patch *p = patches->at; p < patches->at + patches->count; p++) {
    if (p->first_bin == wanted.first_bin && p->cell[0] == wanted.cell[0] &&
        p->cell[1] == wanted.cell[1])
      patch = p;
    if (p->last_use < oldest->last_use) oldest = p;
  }
  if (!patch) {
    patch = patches->count < MOST_PATCHES ? &patches->at[patches->count++] : oldest;
    patch_free(patch);
    *patch = wanted;
  }
  patch->last_use = ++patches->clock;
  return patch;
}

static bool patch_is_ready(const Patch *patch, const Subspace *basis) {
  for (Term term = 0; patch->frame && term < TERM_COUNT; term++)
    if (subspace_has(basis, term) && !subspace_has(&patch->frame->space, term)) return false;
  return patch->frame != NULL;
}

/* Joined, or without entries if a patch is missing. */
static Windows patches_windows(Patches *patches, const ReducedChain *chain) {
  Windows windows = windows_create(&chain->energy, window_span);
  for (int w = 0; w < windows.count; w++) {
    const Patch *patch = find_patch(patches, chain, &windows.at[w]);
    windows.at[w].frame = patch->frame;
    if (!patch_is_ready(patch, &chain->projection->space)) windows_free(&windows);
  }
  windows_join(&windows, chain);
  return windows;
}

bool patches_solve(Patches *patches, ReducedChain *chain, double limit) {
  Windows windows = patches_windows(patches, chain);
  if (!windows.at) return false;
  cascade_in_windows(chain, &windows, limit, chain->coefficients.columns > 0);
  if (getenv("DBG")) {
    for (int w = 0; w < windows.count; w++)
      printf(" %d/%d:%.2f", windows.at[w].frame->space.size, windows.at[w].frame->second,
             reduced_chain_estimate(chain, windows.at[w].first, windows.at[w].count) / limit);
    printf(" its");
    for (int l = 0; l < chain->count; l++) printf(" %d", chain->links[l].iterations);
    puts("");
  }
  windows_free(&windows);
  return reduced_chain_estimate(chain, 0, chain->bins) <= limit;
}

/* What the patch has seen, then the solutions of the window and of the bins that its bands reach,
 * each times the residual that a unit change in it makes. */
static Matrix lessons(const Patch *patch, const ReducedChain *chain, const Window *window,
                      Matrix coefficients) {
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

static void teach(Patch *patch, const ReducedChain *chain, const Window *window,
                  Matrix coefficients, double threshold) {
  Matrix rows = lessons(patch, chain, window, coefficients);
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

bool patches_learn(Patches *patches, ReducedChain *chain, double limit) {
  Matrix coefficients = matrix_copy(chain->coefficients), samples = matrix_copy(chain->samples);
  Matrix residuals = matrix_copy(chain->residuals);
  Windows windows = windows_create(&chain->energy, window_span);
  double threshold = limit * TUNE("THR", 0.5);
  bool learnt = false;
  for (int attempt = 0; !learnt && attempt < MOST_ATTEMPTS; attempt++, threshold /= 3) {
    for (const Window *window = windows.at; window < windows.at + windows.count; window++)
      if (attempt == 0 || reduced_chain_estimate(chain, window->first, window->count) > limit)
        teach(find_patch(patches, chain, window), chain, window, coefficients, threshold);
    learnt = patches_solve(patches, chain, limit);
  }
  if (!learnt) {
    matrix_assign(chain->coefficients, coefficients);
    matrix_assign(chain->samples, samples);
    matrix_assign(chain->residuals, residuals);
  }
  windows_free(&windows);
  matrix_free(&residuals);
  matrix_free(&samples);
  matrix_free(&coefficients);
  return learnt;
}
