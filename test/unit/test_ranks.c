/* How ranks are placed on subdomains. */
#include "base/memory.h"
#include "grid/ranks.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

/* [place]: the node of the rank there. Fails unless every place is taken once. */
static int *nodes_of_places(Split split, int ranks_a_node) {
  int count = split.groups * split.along[0] * split.along[1] * split.along[2];
  int *nodes = ALLOCATE(int, count);
  Tile tile = ranks_tile(split, ranks_a_node);
  assert_int_equal(ranks_place(split, tile, 0), 0);
  for (int rank = 0; rank < count; rank++) {
    int place = ranks_place(split, tile, rank);
    assert_in_range(place, 0, count - 1);
    assert_int_equal(nodes[place], 0);
    nodes[place] = 1 + rank / ranks_a_node;
  }
  return nodes;
}

static void every_subdomain_gets_one_rank(void **state) {
  (void)state;
  const Split splits[] = {{1, {1, 1, 1}}, {3, {4, 6, 1}}, {2, {5, 7, 3}}, {1, {12, 8, 4}}};
  for (int s = 0; s < COUNT_OF(splits); s++)
    for (int ranks_a_node = 1; ranks_a_node <= 50; ranks_a_node++)
      free(nodes_of_places(splits[s], ranks_a_node));
}

static void nodes_of_64_ranks_take_squares(void **state) {
  (void)state;
  int *nodes = nodes_of_places((Split){1, {64, 64, 1}}, 64), faces_between_nodes = 0;
  for (int place = 0; place < 64 * 64; place++)
    faces_between_nodes += (place % 64 > 0 && nodes[place] != nodes[place - 1]) +
                           (place >= 64 && nodes[place] != nodes[place - 64]);
  assert_int_equal(faces_between_nodes, 2 * 7 * 64);
  free(nodes);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(every_subdomain_gets_one_rank),
                                     cmocka_unit_test(nodes_of_64_ranks_take_squares)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
