/* Finds the word that a user most likely meant. */
#ifndef BASE_SUGGEST_H
#define BASE_SUGGEST_H

typedef struct {
  const char *typed;
  const char *best; /* NULL while nothing offered is close */
  int distance;
} Suggestion;

/* Start from (Suggestion){.typed = word}. */
void suggestion_offer(Suggestion *suggestion, const char *candidate);

/* The closest of words, which ends at NULL; NULL if none is close. */
const char *suggest_among(const char *typed, const char *const *words);

/* "a, b, c". The caller frees it. */
char *words_join(const char *const *words);

#endif
