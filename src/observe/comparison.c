/* chi^2 = sum of ((model - y) / sigma)^2, with the points taken as independent. */
#include "observe/comparison.h"

#include "base/error.h"
#include "base/memory.h"

#include <math.h>

const char *point_use_name(PointUse use) {
  static const char *const names[POINT_USE_COUNT] = {"used", "outside_range", "outside_grid",
                                                     "upper_limit", "without_error"};
  return names[use];
}

static double modulation_of(const DataPoint *point, double modulation_GV) {
  return isnan(modulation_GV) ? point->modulation_GV : modulation_GV;
}

/* A bar with one side only serves for both. */
static double sigma_towards(const DataPoint *point, bool statistical_only, double model) {
  ErrorBar bar = statistical_only ? point->statistical : data_point_error(point);
  double sigma = model > point->y ? bar.high : bar.low;
  return sigma > 0 ? sigma : fmax(bar.low, bar.high);
}

static ComparedPoint classify(const DataPoint *point, const Spectra *spectra,
                              ComparisonSettings settings) {
  bool covered = !spectra || spectra_covers(spectra, point->quantity, point->axis, point->x,
                                            modulation_of(point, settings.modulation_GV));
  ComparedPoint compared = {.use = POINT_USED,
                            .modulation_GV = point->modulation_GV,
                            .model = spectra && covered ? 0 : NAN};
  if (point->x < settings.x_min || (settings.x_max > 0 && point->x > settings.x_max))
    compared.use = POINT_OUTSIDE_RANGE;
  else if (!covered)
    compared.use = POINT_OUTSIDE_GRID;
  else if (point->is_upper_limit)
    compared.use = POINT_UPPER_LIMIT;
  else if (sigma_towards(point, settings.statistical_only, point->y) == 0)
    compared.use = POINT_WITHOUT_ERROR;
  return compared;
}

static AnisoStatus check_points(const Measurement *measurement, const Spectra *spectra,
                                double modulation_GV, AnisoError *error) {
  for (int i = 0; i < measurement->count; i++) {
    const DataPoint *point = &measurement->points[i];
    AnisoError cause;
    if (spectra_check_quantity(spectra, point->quantity, &cause) != ANISO_OK)
      return FAIL(error, ANISO_BAD_INPUT, "%s:%d: the model cannot give this quantity: %s",
                  measurement->path, point->line, cause.message);
    if (isnan(modulation_of(point, modulation_GV)))
      return FAIL(error, ANISO_BAD_INPUT,
                  "%s:%d: the file states no modulation potential; give the modulation in GV",
                  measurement->path, point->line);
  }
  return ANISO_OK;
}

AnisoStatus comparison_create(const Measurement *measurement, const Spectra *spectra,
                              ComparisonSettings settings, Comparison **comparison,
                              AnisoError *error) {
  *comparison = NULL;
  if (spectra) TRY(check_points(measurement, spectra, settings.modulation_GV, error));
  Comparison *created = ALLOCATE(Comparison, 1);
  *created = (Comparison){.measurement = measurement,
                          .settings = settings,
                          .points = ALLOCATE(ComparedPoint, measurement->count)};
  for (int i = 0; i < measurement->count; i++) {
    created->points[i] = classify(&measurement->points[i], spectra, settings);
    created->used += created->points[i].use == POINT_USED;
  }
  if (spectra) comparison_evaluate(created, spectra, settings.modulation_GV);
  *comparison = created;
  return ANISO_OK;
}

void comparison_destroy(Comparison *comparison) {
  if (!comparison) return;
  free(comparison->points);
  free(comparison);
}

double comparison_evaluate(Comparison *comparison, const Spectra *spectra, double modulation_GV) {
  comparison->chi_square = 0;
  for (int i = 0; i < comparison->measurement->count; i++) {
    const DataPoint *point = &comparison->measurement->points[i];
    ComparedPoint *compared = &comparison->points[i];
    compared->modulation_GV = modulation_of(point, modulation_GV);
    if (compared->use == POINT_USED || !isnan(compared->model))
      compared->model = spectra_evaluate(spectra, point->quantity, point->axis, point->x,
                                         compared->modulation_GV);
    compared->sigma = sigma_towards(point, comparison->settings.statistical_only, compared->model);
    if (compared->use != POINT_USED) continue;
    compared->residual = (compared->model - point->y) / compared->sigma;
    comparison->chi_square += compared->residual * compared->residual;
  }
  return comparison->chi_square;
}
