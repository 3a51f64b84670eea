/* The section of a model that makes a run time-dependent. */
#ifndef MODEL_TIME_SETTINGS_H
#define MODEL_TIME_SETTINGS_H

#include "model/parameter.h"

typedef struct {
  double duration_Myr; /* 0 for a steady run */
} TimeSettings;

#endif
