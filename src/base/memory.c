#include "base/memory.h"

#include "base/error.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>

enum { CACHE_LINE = 64, PAGE = 4096, HUGE_PAGE = 2 << 20 };

static size_t byte_count(size_t count, size_t size) {
  if (size != 0 && count > SIZE_MAX / size) error_fatal("out of memory: the size overflows");
  return count * size > 0 ? count * size : 1;
}

/* Sweeps along y and z touch a new page at every step, so large arrays ask for huge pages. */
static void prefer_huge_pages(char *memory, size_t bytes) {
#ifdef MADV_HUGEPAGE
  size_t skip = (PAGE - (uintptr_t)memory % PAGE) % PAGE;
  if (bytes >= HUGE_PAGE) (void)madvise(memory + skip, bytes - skip, MADV_HUGEPAGE);
#else
  (void)memory;
  (void)bytes;
#endif
}

void *memory_allocate(size_t count, size_t size) {
  size_t bytes = byte_count(count, size);
  void *memory = NULL;
  if (posix_memalign(&memory, CACHE_LINE, bytes) != 0)
    error_fatal("out of memory: could not allocate %zu bytes", bytes);
  prefer_huge_pages(memory, bytes);
  return memset(memory, 0, bytes);
}

void *memory_resize(void *memory, size_t count, size_t size) {
  size_t bytes = byte_count(count, size);
  void *resized = realloc(memory, bytes);
  if (!resized) error_fatal("out of memory: could not allocate %zu bytes", bytes);
  return resized;
}

void *memory_duplicate(const void *memory, size_t count, size_t size) {
  void *copy = memory_allocate(count, size);
  return count > 0 ? memcpy(copy, memory, count * size) : copy;
}

char *text_duplicate(const char *text) {
  return memory_duplicate(text, strlen(text) + 1, 1);
}

char *text_format(const char *format, ...) {
  char *text = NULL;
  va_list arguments;
  va_start(arguments, format);
  int length = vasprintf(&text, format, arguments);
  va_end(arguments);
  if (length < 0) error_fatal("out of memory");
  return text;
}
