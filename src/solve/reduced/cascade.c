#include "solve/reduced/cascade.h"

#include "base/memory.h"
#include "solve/reduced/isotope_solver.h"

#include <math.h>

/* What the iteration may leave, as a share of the accuracy. It is small because the iteration
 * measures in the norm of K's inverse, which sees less of a rough residual than the 2-norm does. */
static const double iteration_share = 0.03;

typedef struct {
  ReducedChain *chain;
  const Windows *windows;
  bool with_coefficients;
  double *targets;             /* [window] */
  Matrix *coordinates;         /* [window], with the chain's rows; only its own bins are used */
  Matrix sketches[TERM_COUNT]; /* of S J, with the chain's rows */
  double *right, *unknowns;
} Cascade;

/* Leaves the sketch of q in the residuals. */
static void find_scales(const Cascade *cascade, int link) {
  const ReducedChain *chain = cascade->chain;
  Matrix sketches = link_rows(chain, chain->residuals, link);
  double *scales = link_rows(chain, chain->scales, link).at;
  matrix_clear(sketches);
  for (int bin = 0; bin < chain->bins; bin++) {
    double *sketch = matrix_row(sketches, bin);
    vector_add(SKETCH_SIZE, sketch, chain->links[link].equation->injection[bin],
               chain->projection->source_sketch);
    for (Term term = TERM_FIRST_LOCAL; term < TERM_COUNT; term++)
      reduced_chain_add_feeds(chain, link * chain->bins + bin, term, cascade->sketches[term],
                              sketch);
    scales[bin] = vector_norm(SKETCH_SIZE, sketch);
  }
  residual_scales(chain->bins, chain->energy.at, scales);
}

/* The coordinates of the parents that feed a link through the gas, or by decay. */
static bool gather_feeds(const Cascade *cascade, int link, int w, bool by_decay, Matrix fed) {
  const ReducedChain *chain = cascade->chain;
  const Window *window = &cascade->windows->at[w];
  const Equation *equation = chain->links[link].equation;
  bool any = false;
  matrix_clear(fed);
  for (const Feed *feed = equation->feeds; feed < equation->feeds + equation->feed_count; feed++)
    for (int bin = 0; bin < window->count; bin++) {
      double rate = (by_decay ? feed->decay : feed->collision)[window->first + bin];
      if (rate == 0) continue;
      any = true;
      vector_add(
          fed.columns, matrix_row(fed, bin), rate,
          matrix_row(cascade->coordinates[w], chain->link_of[feed->parent] * window->count + bin));
    }
  return any;
}

static void project_source(const Cascade *cascade, int link, int w, Matrix right) {
  const Window *window = &cascade->windows->at[w];
  const Subspace *space = &window->frame->space;
  double *injection = cascade->chain->links[link].equation->injection + window->first;
  Matrix fed = matrix_create(right.rows, right.columns);
  matrix_clear(right);
  for (int bin = 0; bin < right.rows; bin++)
    vector_add(right.columns, matrix_row(right, bin), injection[bin], space->source.at);
  if (gather_feeds(cascade, link, w, false, fed)) {
    matrix_add_product(right, 1, fed, space->term[TERM_NEUTRAL]);
    matrix_add_product(right, 1, fed, space->term[TERM_IONISED]);
  }
  if (gather_feeds(cascade, link, w, true, fed))
    matrix_add_product(right, 1, fed, space->term[TERM_VOLUME]);
  matrix_free(&fed);
}

static Matrix window_rows(const Cascade *cascade, Matrix rows, int link, const Window *window) {
  return matrix_rows(rows, link * cascade->chain->bins + window->first, window->count);
}

static void prepare_window(const Cascade *cascade, int link, int w) {
  const ReducedChain *chain = cascade->chain;
  const Window *window = &cascade->windows->at[w];
  const double *scales = window_rows(cascade, chain->scales, link, window).at;
  Matrix right = window_part(window, cascade->right), x = window_part(window, cascade->unknowns);
  project_source(cascade, link, w, right);
  matrix_clear(x);
  if (cascade->with_coefficients)
    matrix_add_dots(x, window_rows(cascade, chain->coefficients, link, window),
                    window->frame->duals);
  for (int bin = 0; bin < window->count; bin++) {
    vector_scale(x.columns, matrix_row(right, bin), 1 / scales[bin]);
    vector_scale(x.columns, matrix_row(x, bin), 1 / scales[bin]);
  }
}

static void set_product(Matrix product, Matrix a, Matrix b) {
  matrix_clear(product);
  matrix_add_product(product, 1, a, b);
}

static void record_window(const Cascade *cascade, int link, int w) {
  const ReducedChain *chain = cascade->chain;
  const Window *window = &cascade->windows->at[w];
  const Subspace *space = &window->frame->space;
  const double *scales = window_rows(cascade, chain->scales, link, window).at;
  Matrix x = matrix_rows(cascade->coordinates[w], link * window->count, window->count);
  matrix_assign(x, window_part(window, cascade->unknowns));
  for (int bin = 0; bin < x.rows; bin++) vector_scale(x.columns, matrix_row(x, bin), scales[bin]);
  set_product(window_rows(cascade, chain->samples, link, window), x, space->samples);
  for (Term term = 0; term < TERM_COUNT; term++) {
    /* Feeds by decay come only from isotopes that have the term themselves. */
    bool needed = term != TERM_VOLUME || terms_use(chain->links[link].equation->terms, term);
    if (needed && subspace_has(space, term))
      matrix_add_product(window_rows(cascade, cascade->sketches[term], link, window), 1, x,
                         space->sketch[term]);
  }
  if (cascade->with_coefficients)
    set_product(window_rows(cascade, chain->coefficients, link, window), x, window->frame->vectors);
}

static void estimate_residuals(const Cascade *cascade, int link) {
  const ReducedChain *chain = cascade->chain;
  for (int row = link * chain->bins; row < (link + 1) * chain->bins; row++) {
    double *sketch = matrix_row(chain->residuals, row);
    for (Term term = 0; term < TERM_COUNT; term++)
      reduced_chain_subtract_band(chain, row, term, cascade->sketches[term], sketch);
    vector_scale(SKETCH_SIZE, sketch, 1 / chain->scales.at[row]);
  }
}

static void solve_link(const Cascade *cascade, int link) {
  ReducedChain *chain = cascade->chain;
  find_scales(cascade, link);
  for (int w = 0; w < cascade->windows->count; w++) prepare_window(cascade, link, w);
  Terms *terms =
      terms_scaled(chain->links[link].equation->terms, link_rows(chain, chain->scales, link).at);
  chain->links[link].iterations =
      isotope_solve(cascade->windows, terms, cascade->right, cascade->targets, cascade->unknowns);
  terms_destroy(terms);
  for (int w = 0; w < cascade->windows->count; w++) record_window(cascade, link, w);
  estimate_residuals(cascade, link);
}

void cascade_in_windows(ReducedChain *chain, const Windows *windows, double accuracy,
                        bool with_coefficients) {
  const Projection *projection = chain->projection;
  int rows = chain->count * chain->bins;
  Cascade cascade = {.chain = chain,
                     .windows = windows,
                     .with_coefficients = with_coefficients,
                     .targets = ALLOCATE(double, windows->count),
                     .coordinates = ALLOCATE(Matrix, windows->count),
                     .right = ALLOCATE(double, windows->unknowns),
                     .unknowns = ALLOCATE(double, windows->unknowns)};
  if (with_coefficients) matrix_resize(&chain->coefficients, rows, projection->space.size);
  for (Term term = 0; term < TERM_COUNT; term++)
    cascade.sketches[term] =
        matrix_create(rows, subspace_has(&projection->space, term) ? SKETCH_SIZE : 0);
  for (int w = 0; w < windows->count; w++) {
    const Subspace *space = &windows->at[w].frame->space;
    cascade.coordinates[w] = matrix_create(chain->count * windows->at[w].count, space->size);
    cascade.targets[w] = iteration_share * accuracy * vector_norm(space->size, space->source.at) /
                         vector_norm(SKETCH_SIZE, projection->source_sketch);
  }
  for (int link = 0; link < chain->count; link++) solve_link(&cascade, link);
  for (int w = 0; w < windows->count; w++) matrix_free(&cascade.coordinates[w]);
  for (Term term = 0; term < TERM_COUNT; term++) matrix_free(&cascade.sketches[term]);
  free(cascade.unknowns);
  free(cascade.right);
  free(cascade.coordinates);
  free(cascade.targets);
}

void cascade_on_basis(ReducedChain *chain, double accuracy) {
  /* Frames on the whole basis are dear, so there are few of them. */
  const double span = 40;
  Windows windows = windows_create(&chain->energy, span);
  ModeFrame **frames = ALLOCATE(ModeFrame *, windows.count);
  bool sound = chain->projection->space.size > 0;
  for (int w = 0; sound && w < windows.count; w++) {
    Window *window = &windows.at[w];
    window->frame = frames[w] = mode_frame_create(chain, window->first, window->count, (Matrix){0});
    sound = frames[w] != NULL;
  }
  if (sound) {
    windows_join(&windows, chain);
    cascade_in_windows(chain, &windows, accuracy, true);
  } else {
    reduced_chain_mark_unsolved(chain);
  }
  for (int w = 0; w < windows.count; w++) mode_frame_destroy(frames[w]);
  free(frames);
  windows_free(&windows);
}
