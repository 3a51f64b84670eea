/* This process's place in a communicator. */
#ifndef GRID_RANK_IN_H
#define GRID_RANK_IN_H

#include "base/error.h"

#include <mpi.h>

static inline int rank_in(MPI_Comm comm) {
  int rank = 0;
  REQUIRE(MPI_Comm_rank(comm, &rank));
  return rank;
}

#endif
