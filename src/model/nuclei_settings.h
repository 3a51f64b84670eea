/* The section of a model that describes the nuclear network. */
#ifndef MODEL_NUCLEI_SETTINGS_H
#define MODEL_NUCLEI_SETTINGS_H

#include "model/parameter.h"

typedef struct {
  int max_charge;
  char *production, *inelastic;
  NucleusMap half_lives_yr;
  bool energy_losses;
} NucleiSettings;

#endif
