#include "grid/ranks.h"

#include "base/error.h"

/* Each group takes consecutive ranks, which keeps most ghost exchange inside a node. */
Ranks ranks_create(MPI_Comm comm, Split split) {
  Ranks ranks = {.split = split};
  int rank = 0, per_group = split.along[0] * split.along[1] * split.along[2];
  REQUIRE(MPI_Comm_dup(comm, &ranks.all));
  REQUIRE(MPI_Comm_rank(comm, &rank));
  REQUIRE(MPI_Comm_split(comm, rank / per_group, rank, &ranks.space));
  REQUIRE(MPI_Comm_split(comm, rank % per_group, rank, &ranks.momentum));
  return ranks;
}

void ranks_free(Ranks *ranks) {
  REQUIRE(MPI_Comm_free(&ranks->momentum));
  REQUIRE(MPI_Comm_free(&ranks->space));
  REQUIRE(MPI_Comm_free(&ranks->all));
}

AnisoStatus ranks_agree(MPI_Comm comm, AnisoStatus status, AnisoError *error) {
  int rank = 0, size = 0;
  REQUIRE(MPI_Comm_rank(comm, &rank));
  REQUIRE(MPI_Comm_size(comm, &size));
  int first_failed = status == ANISO_OK ? size : rank;
  REQUIRE(MPI_Allreduce(MPI_IN_PLACE, &first_failed, 1, MPI_INT, MPI_MIN, comm));
  if (first_failed == size) return ANISO_OK;

  AnisoError shared = {0};
  if (rank == first_failed && error) shared = *error;
  shared.status = status;
  REQUIRE(MPI_Bcast(&shared, sizeof shared, MPI_BYTE, first_failed, comm));
  if (error) *error = shared;
  return shared.status;
}
