/* The section of a model that describes the steady sources. */
#ifndef MODEL_SOURCE_SETTINGS_H
#define MODEL_SOURCE_SETTINGS_H

#include "model/parameter.h"

typedef enum {
  PROFILE_CUSTOM,
  PROFILE_CASE_1996,
  PROFILE_CASE_1998,
  PROFILE_LORIMER_2006,
  PROFILE_YUSIFOV_2004,
  PROFILE_FERRIERE_2001,
  PROFILE_TABLE
} ProfileKind;

typedef struct {
  double old_rate, old_scale_kpc, old_height_kpc;
  double young_rate, young_scale_kpc, ring_kpc, ring_rate, ring_width_kpc;
  double thin_height_kpc, thick_height_kpc, thick_fraction;
} SupernovaSettings;

typedef struct {
  ProfileKind name;
  char *file;
  bool zero_outside;
  double a, b, offset_kpc, height_kpc, reference_kpc;
  double flat_beyond_kpc, max_radius_kpc; /* 0 for none */
  SupernovaSettings ferriere;
} ProfileSettings;

typedef struct {
  double fraction, width_kpc, inner_kpc;
  RealList crossings_kpc, pitches_deg;
} ArmSettings;

typedef struct {
  NucleusList nuclei;
  RealList indices, breaks_GV;
} ElementSpectrum;

typedef struct {
  ProfileSettings profile;
  ArmSettings arms;
  RealList indices, breaks_GV;
  RecordList spectra; /* of ElementSpectrum */
  NucleusMap index_shifts;
  double cutoff_GV; /* 0 for none */
  double reference_GV;
  NucleusMap abundances;
  struct {
    double at_GeV, per_m2_s_sr_GeV;
  } proton_flux;
} SourceSettings;

extern const Parameter source_parameters[];

#endif
