/* Builds a model's network from its cross-section tables, or from the built-in set. */
#ifndef IO_NUCLEAR_FILES_H
#define IO_NUCLEAR_FILES_H

#include "model/model.h"
#include "physics/network.h"

/* Not collective. */
AnisoStatus network_load(const Model *model, int bins, const double *ekn, Network **network,
                         AnisoError *error);

#endif
