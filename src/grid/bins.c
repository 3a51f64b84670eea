#include "grid/bins.h"

#include "base/error.h"

int bins_group_start(const Bins *bins, int group) {
  return bins->first + (int)((long)(bins->end - bins->first) * group / bins->groups);
}

Bins bins_split(MPI_Comm comm, int first, int end) {
  Bins bins = {.comm = comm, .first = first, .end = end};
  REQUIRE(MPI_Comm_size(comm, &bins.groups));
  REQUIRE(MPI_Comm_rank(comm, &bins.group));
  bins.own_first = bins_group_start(&bins, bins.group);
  bins.own_count = bins_group_start(&bins, bins.group + 1) - bins.own_first;
  bins.blocks = (bins.own_count + LANES - 1) / LANES;
  return bins;
}

int bins_owner(const Bins *bins, int bin) {
  int group = 0;
  while (group + 1 < bins->groups && bins_group_start(bins, group + 1) <= bin) group++;
  return group;
}

Bins bins_alone(const Bins *bins) {
  return bins_split(MPI_COMM_SELF, bins->own_first, bins->own_first + bins->own_count);
}
