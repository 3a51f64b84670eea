#include "grid/exchange.h"

#include "base/error.h"
#include "grid/buffer.h"
#include "grid/profile.h"

#include <string.h>

enum { EXCHANGE_TAG = 71 };

/* The parts of one array that travel, a box for each other rank. */
typedef struct {
  Box layout;
  int count;
  int *peers;
  Box *parts;
  ptrdiff_t nodes;
  Buffer buffer;
} Side;

struct Exchange {
  MPI_Comm comm;
  Side stored, wanted;
  Box local; /* both owned and wanted here */
  MPI_Request *requests;
};

typedef enum { COPY, ADD_FLOATS, CLEAR } Action;

static void side_add(Side *side, int peer, Box part) {
  if (box_size(&part) == 0) return;
  side->peers = memory_resize(side->peers, side->count + 1, sizeof(int));
  side->parts = memory_resize(side->parts, side->count + 1, sizeof(Box));
  side->peers[side->count] = peer;
  side->parts[side->count++] = part;
  side->nodes += box_size(&part);
}

Exchange *exchange_create(MPI_Comm comm, const Box *owned, const Box *stored, const Box *wanted) {
  int rank = 0, size = 0;
  REQUIRE(MPI_Comm_rank(comm, &rank));
  REQUIRE(MPI_Comm_size(comm, &size));
  Box mine[2] = {*owned, *wanted}, (*all)[2] = memory_allocate(size, sizeof mine);
  REQUIRE(MPI_Allgather(mine, sizeof mine, MPI_BYTE, all, sizeof mine, MPI_BYTE, comm));

  Exchange *exchange = ALLOCATE(Exchange, 1);
  *exchange = (Exchange){.comm = comm,
                         .stored.layout = *stored,
                         .wanted.layout = *wanted,
                         .local = box_overlap(owned, wanted)};
  for (int peer = 0; peer < size; peer++) {
    if (peer == rank) continue;
    side_add(&exchange->stored, peer, box_overlap(owned, &all[peer][1]));
    side_add(&exchange->wanted, peer, box_overlap(wanted, &all[peer][0]));
  }
  exchange->requests = ALLOCATE(MPI_Request, exchange->stored.count + exchange->wanted.count);
  free(all);
  return exchange;
}

static void side_free(Side *side) {
  free(side->peers);
  free(side->parts);
  free(side->buffer.data);
}

void exchange_destroy(Exchange *exchange) {
  if (!exchange) return;
  side_free(&exchange->stored);
  side_free(&exchange->wanted);
  free(exchange->requests);
  free(exchange);
}

static void add_floats(float *restrict target, const float *restrict source, size_t count) {
  for (size_t n = 0; n < count; n++) target[n] += source[n];
}

/* A blocked array over a box. */
typedef struct {
  const Box *layout;
  ptrdiff_t block_nodes;
  char *data;
} View;

static View field_view(const Side *side, const void *data) {
  return (View){&side->layout, box_padded_size(&side->layout), (char *)data};
}

static void move_part(const Box *part, size_t node_bytes, int blocks, View from, View to,
                      Action action) {
  if (box_size(part) == 0) return;
  size_t bytes = box_length(part, 0) * node_bytes;
  for (int block = 0; block < blocks; block++) {
    FOR_EACH_ROW(*part, j, k) {
      ptrdiff_t source = block * from.block_nodes + box_index(from.layout, part->start[0], j, k);
      ptrdiff_t target = block * to.block_nodes + box_index(to.layout, part->start[0], j, k);
      void *in = from.data + source * node_bytes, *out = to.data + target * node_bytes;
      if (action == COPY) memcpy(out, in, bytes);
      if (action == ADD_FLOATS) add_floats(out, in, bytes / sizeof(float));
      if (action == CLEAR) memset(out, 0, bytes);
    }
  }
}

static View message_view(const Side *side, int part, char **cursor, size_t bytes_per_node) {
  View view = {&side->parts[part], box_size(&side->parts[part]), *cursor};
  *cursor += view.block_nodes * bytes_per_node;
  return view;
}

static void transfer(Exchange *exchange, size_t node_bytes, int blocks, Side *from,
                     const void *source, Side *to, void *target, Action action) {
  size_t bytes_per_node = node_bytes * blocks;
  View in = field_view(from, source), out = field_view(to, target);
  MPI_Request *request = exchange->requests;
  char *cursor = buffer_reserve(&to->buffer, to->nodes * bytes_per_node);
  for (int p = 0; p < to->count; p++) {
    View message = message_view(to, p, &cursor, bytes_per_node);
    REQUIRE(MPI_Irecv(message.data, (int)(message.block_nodes * bytes_per_node / sizeof(float)),
                      MPI_FLOAT, to->peers[p], EXCHANGE_TAG, exchange->comm, request++));
  }
  cursor = buffer_reserve(&from->buffer, from->nodes * bytes_per_node);
  for (int p = 0; p < from->count; p++) {
    View message = message_view(from, p, &cursor, bytes_per_node);
    move_part(&from->parts[p], node_bytes, blocks, in, message, COPY);
    REQUIRE(MPI_Isend(message.data, (int)(message.block_nodes * bytes_per_node / sizeof(float)),
                      MPI_FLOAT, from->peers[p], EXCHANGE_TAG, exchange->comm, request++));
  }
  profile_messages(from->count, (double)(from->nodes * bytes_per_node));
  if (source != target) move_part(&exchange->local, node_bytes, blocks, in, out, action);

  REQUIRE(MPI_Waitall(from->count + to->count, exchange->requests, MPI_STATUSES_IGNORE));
  cursor = to->buffer.data;
  for (int p = 0; p < to->count; p++)
    move_part(&to->parts[p], node_bytes, blocks, message_view(to, p, &cursor, bytes_per_node), out,
              action);
}

static Activity activity_of(const Exchange *exchange) {
  bool alone = exchange->stored.count + exchange->wanted.count == 0;
  return alone ? ACTIVITY_TRANSFER : ACTIVITY_GHOST_EXCHANGE;
}

void exchange_fetch(Exchange *exchange, size_t node_bytes, int blocks, const void *stored,
                    void *wanted) {
  if (stored == wanted && activity_of(exchange) == ACTIVITY_TRANSFER) return;
  profile_begin(activity_of(exchange));
  transfer(exchange, node_bytes, blocks, &exchange->stored, stored, &exchange->wanted, wanted,
           COPY);
  profile_end(activity_of(exchange));
}

void exchange_add_to_owners(Exchange *exchange, size_t node_bytes, int blocks, const float *wanted,
                            float *stored) {
  profile_begin(activity_of(exchange));
  transfer(exchange, node_bytes, blocks, &exchange->wanted, wanted, &exchange->stored, stored,
           ADD_FLOATS);
  profile_end(activity_of(exchange));
}

void exchange_clear(const Exchange *exchange, size_t node_bytes, int blocks, void *wanted) {
  View view = field_view(&exchange->wanted, wanted);
  for (int p = 0; p < exchange->wanted.count; p++)
    move_part(&exchange->wanted.parts[p], node_bytes, blocks, view, view, CLEAR);
}
