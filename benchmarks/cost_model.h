/* What one multigrid iteration on a window of bins costs, from the grid and the split alone. */
#ifndef BENCHMARKS_COST_MODEL_H
#define BENCHMARKS_COST_MODEL_H

#include "grid/bins.h"
#include "grid/ranks.h"
#include "solve/multigrid/coarsening.h"

#include <math.h>
#include <string.h>

/* Three each way, as under strong anisotropy. */
enum { SWEEPS = 6, NODE_BYTES = LANES * sizeof(float) };
/* A piece of a line sends six numbers a bin, and gets two back. */
enum { LINE_BYTES = 8 * NODE_BYTES };

typedef struct {
  double messages, bytes;
} Traffic;

typedef struct {
  Traffic mean;              /* sent by the average rank */
  Traffic busiest;           /* level by level, on a rank that holds the level */
  double nodes;              /* likewise, weighted by their cost */
  double bytes_inside_tiles; /* the part of busiest.bytes that stays on its node */
  double reductions;
} IterationCost;

typedef struct {
  Axis axes[3];
  int ranks[3];
} LevelShape;

static inline double inner_nodes(const LevelShape *level, int d) {
  return level->axes[d].count - 2;
}

static inline double rank_count(const int ranks[3]) {
  return (double)ranks[0] * ranks[1] * ranks[2];
}

/* These three are sums over all ranks of a group. */
static inline Traffic halo_traffic(const LevelShape *level) {
  double pairs = 1, stored = 1, owned = 1;
  for (int d = 0; d < 3; d++) {
    pairs *= 3 * level->ranks[d] - 2;
    stored *= inner_nodes(level, d) + 2 * (level->ranks[d] - 1);
    owned *= inner_nodes(level, d);
  }
  return (Traffic){pairs - rank_count(level->ranks), NODE_BYTES * (stored - owned)};
}

static inline Traffic line_traffic(const LevelShape *level) {
  double others = level->ranks[2] - 1;
  return (Traffic){2 * others * rank_count(level->ranks),
                   LINE_BYTES * others * inner_nodes(level, 0) * inner_nodes(level, 1)};
}

/* On average a cut adds one and a half nodes to what the fine ranks need. Where the coarse level
 * has other ranks, nearly all of it travels. */
static inline Traffic transfer_traffic(const LevelShape *fine, const LevelShape *coarse) {
  bool stays = memcmp(fine->ranks, coarse->ranks, sizeof fine->ranks) == 0;
  double pairs = 1, needed = 1, owned = 1;
  for (int d = 0; d < 3; d++) {
    pairs *= fine->ranks[d] + (coarse->ranks[d] - 1) * 1.5;
    needed *= inner_nodes(coarse, d) + 1.5 * (fine->ranks[d] - 1);
    owned *= inner_nodes(coarse, d);
  }
  if (stays) return (Traffic){pairs - rank_count(fine->ranks), NODE_BYTES * (needed - owned)};
  return (Traffic){pairs - 1, NODE_BYTES * needed * (1 - 1 / rank_count(fine->ranks))};
}

static inline void add_traffic(Traffic *sum, double factor, Traffic traffic) {
  sum->messages += factor * traffic.messages;
  sum->bytes += factor * traffic.bytes;
}

static inline void charge(IterationCost *cost, Split split, const LevelShape *holders, int times,
                          Traffic traffic) {
  add_traffic(&cost->mean, times / rank_count(split.along), traffic);
  add_traffic(&cost->busiest, times / rank_count(holders->ranks), traffic);
}

/* The share of the faces' area that lies between two ranks of one tile. */
static inline double share_inside_tiles(const LevelShape *level, Tile tile) {
  double all = 0, between_tiles = 0;
  for (int d = 0; d < 3; d++) {
    all += (level->ranks[d] - 1) / inner_nodes(level, d);
    between_tiles += ((double)level->ranks[d] / tile.along[d] - 1) / inner_nodes(level, d);
  }
  return all > 0 ? 1 - between_tiles / all : 0;
}

/* Tiles count only on levels that keep every rank. */
static inline void charge_halos(IterationCost *cost, Split split, Tile tile,
                                const LevelShape *level, int times) {
  Traffic traffic = halo_traffic(level);
  charge(cost, split, level, times, traffic);
  if (rank_count(level->ranks) == rank_count(split.along))
    cost->bytes_inside_tiles +=
        share_inside_tiles(level, tile) * times * traffic.bytes / rank_count(split.along);
}

/* With the halo, which the operator reads and the Krylov method carries along. */
static inline double nodes_a_rank(const LevelShape *level) {
  double nodes = 1;
  for (int d = 0; d < 3; d++) nodes *= ceil(inner_nodes(level, d) / level->ranks[d]) + 2;
  return nodes;
}

static inline IterationCost iteration_cost(const Axis axes[3], Split split, int ranks_a_node) {
  const double cut_lines_cost = 1.3;
  IterationCost cost = {.reductions = split.groups * rank_count(split.along) > 1 ? 2 : 0};
  Tile tile = ranks_tile(split, ranks_a_node);
  LevelShape level, coarse;
  for (int d = 0; d < 3; d++) {
    level.axes[d] = axis_copy(&axes[d]);
    level.ranks[d] = split.along[d];
  }
  /* The Krylov method's own product, for which a group needs two bins of the one above. */
  charge_halos(&cost, split, tile, &level, 1);
  Traffic bins = {2, 2 * sizeof(float) * nodes_a_rank(&level)};
  add_traffic(&cost.mean, 1 - 1.0 / split.groups, bins);
  add_traffic(&cost.busiest, split.groups > 1, bins);
  for (double spacing = 0;; level = coarse) {
    bool is_coarsest = !coarsen_axes(level.axes, &spacing, coarse.axes);
    cost.nodes += nodes_a_rank(&level) * (level.ranks[2] > 1 ? cut_lines_cost : 1);
    charge_halos(&cost, split, tile, &level, SWEEPS - is_coarsest);
    charge(&cost, split, &level, SWEEPS, line_traffic(&level));
    if (!is_coarsest) {
      coarsen_ranks(coarse.axes, level.ranks, coarse.ranks);
      charge(&cost, split, &coarse, 2, transfer_traffic(&level, &coarse));
    }
    for (int d = 0; d < 3; d++) axis_free(&level.axes[d]);
    if (is_coarsest) return cost;
  }
}

#endif
