#include "grid/node_memory.h"

#include "base/error.h"
#include "base/memory_limit.h"

int ranks_on_this_node(MPI_Comm comm) {
  MPI_Comm node = MPI_COMM_NULL;
  int count = 0;
  REQUIRE(MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node));
  REQUIRE(MPI_Comm_size(node, &count));
  REQUIRE(MPI_Comm_free(&node));
  return count;
}

double memory_per_rank(MPI_Comm comm) {
  int ranks = ranks_on_this_node(comm);
  double share = memory_limit(ranks).bytes / ranks;
  REQUIRE(MPI_Allreduce(MPI_IN_PLACE, &share, 1, MPI_DOUBLE, MPI_MIN, comm));
  return share;
}
