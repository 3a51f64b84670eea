/* How the ranks of a node share its memory. Both calls are collective. */
#ifndef GRID_NODE_MEMORY_H
#define GRID_NODE_MEMORY_H

#include <mpi.h>

int ranks_on_this_node(MPI_Comm comm);
/* An even share of the node's limit, in bytes; the least over all nodes. */
double memory_per_rank(MPI_Comm comm);

#endif
