#include "observe/measurement.h"

#include <math.h>
#include <stdlib.h>

void measurement_destroy(Measurement *measurement) {
  if (!measurement) return;
  for (int e = 0; e < measurement->experiment_count; e++) free(measurement->experiments[e]);
  free((void *)measurement->experiments);
  free(measurement->points);
  free(measurement->path);
  free(measurement);
}

ErrorBar data_point_error(const DataPoint *point) {
  return (ErrorBar){hypot(point->statistical.low, point->systematic.low),
                    hypot(point->statistical.high, point->systematic.high)};
}
