#include "grid/ranks.h"

#include "base/error.h"
#include "grid/node_memory.h"
#include "grid/rank_in.h"

#include <math.h>

Tile ranks_tile(Split split, int ranks_a_node) {
  const int *along = split.along;
  Tile best = {{1, 1, 1}};
  double fewest_cuts = INFINITY;
  for (int z = 1; z <= along[2]; z++)
    for (int y = 1; y <= along[1]; y++)
      for (int x = 1; x <= along[0] && x * y * z <= ranks_a_node; x++) {
        if (along[0] % x || along[1] % y || along[2] % z || ranks_a_node % (x * y * z)) continue;
        double cuts = 1.0 / x + 1.0 / y + 1.0 / z;
        if (cuts >= fewest_cuts) continue;
        fewest_cuts = cuts;
        best = (Tile){{x, y, z}};
      }
  return best;
}

int ranks_place(Split split, Tile tile, int rank) {
  int size = tile.along[0] * tile.along[1] * tile.along[2];
  int inner = rank % size, outer = rank / size, place = 0, step = 1;
  for (int d = 0; d < 3; step *= split.along[d++]) {
    int tiles = split.along[d] / tile.along[d];
    place += step * (outer % tiles * tile.along[d] + inner % tile.along[d]);
    inner /= tile.along[d];
    outer /= tiles;
  }
  return place + step * outer;
}

Ranks ranks_create(MPI_Comm comm, Split split) {
  Ranks ranks = {.split = split};
  int ranks_a_node = ranks_on_this_node(comm);
  REQUIRE(MPI_Bcast(&ranks_a_node, 1, MPI_INT, 0, comm));
  int place = ranks_place(split, ranks_tile(split, ranks_a_node), rank_in(comm));
  int per_group = split.along[0] * split.along[1] * split.along[2];
  REQUIRE(MPI_Comm_split(comm, 0, place, &ranks.all));
  REQUIRE(MPI_Comm_split(ranks.all, place / per_group, place, &ranks.space));
  REQUIRE(MPI_Comm_split(ranks.all, place % per_group, place, &ranks.momentum));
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
