/* The section of a model that makes a run time-dependent. Time runs from 0 to duration_Myr. */
#ifndef MODEL_TIME_SETTINGS_H
#define MODEL_TIME_SETTINGS_H

#include "model/parameter.h"

#include <anisoprop_status.h>

typedef enum { START_STEADY, START_EMPTY, START_RESULT } TimeStart;

/* A burst if it has an energy, continuous if it has a luminosity. */
typedef struct {
  char *name;
  RealList at_kpc; /* three coordinates, or empty for a position on the sky */
  double l_deg, b_deg, distance_kpc, width_kpc;
  double age_Myr;    /* at the end of the run */
  double active_Myr; /* 0 for a source that stays on */
  double energy_erg, luminosity_erg_s;
  double index, min_GV, cutoff_GV;
  NucleusMap abundances;
} PointSourceSettings;

typedef struct {
  double duration_Myr; /* 0 for a steady run */
  TimeStart start;
  char *result;
  bool steady_source;
  RecordList point_sources; /* of PointSourceSettings */
  double tolerance;
  double step_Myr; /* 0 for steps chosen by the error estimate */
  int max_steps;
  int snapshots;
  RealList snapshots_Myr;
} TimeSettings;

struct AnisoModel;

/* The checks that join several keys of this section. */
AnisoStatus time_settings_check(const struct AnisoModel *model, AnisoError *error);

#endif
