/* Work space that grows on demand and is kept, so that hot paths never allocate. */
#ifndef GRID_BUFFER_H
#define GRID_BUFFER_H

#include "base/memory.h"

typedef struct {
  void *data;
  size_t bytes;
} Buffer;

/* The contents are lost when the buffer grows. */
static inline void *buffer_reserve(Buffer *buffer, size_t bytes) {
  if (bytes > buffer->bytes || !buffer->data) {
    free(buffer->data);
    *buffer = (Buffer){memory_allocate(bytes, 1), bytes};
  }
  return buffer->data;
}

#endif
