/* The sections of a model that describe the Galaxy. */
#ifndef MODEL_GALAXY_SETTINGS_H
#define MODEL_GALAXY_SETTINGS_H

#include "model/parameter.h"

typedef struct {
  int model;
} FieldSettings;

typedef struct {
  int model;
  double helium_fraction;
} GasSettings;

typedef struct {
  double D0_cm2_s, epsilon, delta_parallel, delta_perp, eta, reference_GV;
} DiffusionSettings;

typedef struct {
  double base_km_s, gradient_km_s_kpc;
} WindSettings;

typedef enum { LOWEST_ENERGY_ABSORBING, LOWEST_ENERGY_OUTFLOW } LowestEnergy;

typedef struct {
  double alfven_km_s;
  LowestEnergy lowest_energy;
} ReaccelerationSettings;

typedef struct {
  RealList indices, breaks_GV;
  NucleusMap abundances;
  struct {
    double at_GeV, per_m2_s_sr_GeV;
  } proton_flux;
} SourceSettings;

#endif
