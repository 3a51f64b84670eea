/* Allocation that never returns NULL. Release everything with free(). */
#ifndef BASE_MEMORY_H
#define BASE_MEMORY_H

#include <stddef.h>
#include <stdlib.h>

/* Zeroed and aligned to a cache line. */
void *memory_allocate(size_t count, size_t size) __attribute__((malloc, returns_nonnull));
void *memory_resize(void *memory, size_t count, size_t size) __attribute__((returns_nonnull));
void *memory_duplicate(const void *memory, size_t count, size_t size)
    __attribute__((returns_nonnull));
char *text_duplicate(const char *text) __attribute__((returns_nonnull));
char *text_format(const char *format, ...) __attribute__((format(printf, 1, 2), returns_nonnull));

#define ALLOCATE(type, count) ((type *)memory_allocate((size_t)(count), sizeof(type)))
#define COUNT_OF(array) ((int)(sizeof(array) / sizeof((array)[0])))

#endif
