/* A box of nodes, in global indices, stored with x fastest. */
#ifndef GRID_BOX_H
#define GRID_BOX_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
  int start[3], end[3]; /* end is one past the last node */
} Box;

static inline int box_length(const Box *box, int axis) {
  return box->end[axis] > box->start[axis] ? box->end[axis] - box->start[axis] : 0;
}

static inline ptrdiff_t box_size(const Box *box) {
  return (ptrdiff_t)box_length(box, 0) * box_length(box, 1) * box_length(box, 2);
}

/* Arrays are padded so that kernels can take eight nodes at a time. */
static inline ptrdiff_t box_padded_size(const Box *box) {
  return (box_size(box) + 7) / 8 * 8;
}

static inline ptrdiff_t box_index(const Box *box, int i, int j, int k) {
  return ((ptrdiff_t)(k - box->start[2]) * box_length(box, 1) + (j - box->start[1])) *
             box_length(box, 0) +
         (i - box->start[0]);
}

static inline bool box_contains(const Box *box, int i, int j, int k) {
  return i >= box->start[0] && i < box->end[0] && j >= box->start[1] && j < box->end[1] &&
         k >= box->start[2] && k < box->end[2];
}

static inline Box box_overlap(const Box *a, const Box *b) {
  Box overlap;
  for (int d = 0; d < 3; d++) {
    overlap.start[d] = a->start[d] > b->start[d] ? a->start[d] : b->start[d];
    overlap.end[d] = a->end[d] < b->end[d] ? a->end[d] : b->end[d];
  }
  return overlap;
}

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are declared here */
#define FOR_EACH_ROW(box, j, k)                                                                    \
  for (int k = (box).start[2]; (k) < (box).end[2]; (k)++)                                          \
    for (int j = (box).start[1]; (j) < (box).end[1]; (j)++)

#define FOR_EACH_NODE(box, i, j, k)                                                                \
  FOR_EACH_ROW(box, j, k)                                                                          \
  for (int i = (box).start[0]; (i) < (box).end[0]; (i)++)
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
