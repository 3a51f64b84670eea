/* Seeded damage to sample files, for tests of parsers. FUZZ_ROUNDS asks for a longer run. */
#ifndef TEST_MUTATION_H
#define TEST_MUTATION_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MUTANT_SIZE = 8192 };

/* Sound samples of under 1000 bytes, and tokens that mean something to their parser. */
typedef struct {
  const char *const *seeds, *const *pieces;
  size_t seed_count, piece_count;
} Corpus;

#define CORPUS(seeds, pieces)                                                                      \
  ((Corpus){seeds, pieces, sizeof(seeds) / sizeof(char *), sizeof(pieces) / sizeof(char *)})

static inline long fuzz_rounds(long usual) {
  const char *asked = getenv("FUZZ_ROUNDS");
  return asked ? strtol(asked, NULL, 10) : usual;
}

static inline size_t random_below(size_t bound) {
  static uint64_t state = 1;
  state = state * 6364136223846793005U + 1442695040888963407U;
  return (size_t)(state >> 33) % bound;
}

/* Replaces a short stretch by nothing, a token, a random byte or a stretch of another sample. */
static inline size_t mutate(Corpus corpus, char text[MUTANT_SIZE], size_t size) {
  char byte = (char)random_below(256);
  const char *insert = &byte, *seed = corpus.seeds[random_below(corpus.seed_count)];
  size_t length = random_below(2), kind = random_below(4);
  if (kind < 2) {
    insert = corpus.pieces[random_below(corpus.piece_count)];
    length = strlen(insert);
  } else if (kind == 2) {
    insert = seed + random_below(strlen(seed));
    length = 1 + random_below(strlen(insert));
  }
  size_t at = random_below(size + 1), cut = random_below(8) == 0 ? size : random_below(4);
  if (cut > size - at) cut = size - at;
  memmove(text + at + length, text + at + cut, size - at - cut);
  memcpy(text + at, insert, length);
  return size + length - cut;
}

/* A sample with one to five changes. Returns its size; a NUL follows it. */
static inline size_t mutant_of(Corpus corpus, long round, char text[MUTANT_SIZE]) {
  const char *seed = corpus.seeds[(size_t)round % corpus.seed_count];
  size_t size = (size_t)snprintf(text, MUTANT_SIZE, "%s", seed);
  for (size_t left = 1 + random_below(5); left > 0; left--) size = mutate(corpus, text, size);
  text[size] = '\0';
  return size;
}

#endif
