#include "base/suggest.h"

#include "base/memory.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_WORD = 80 };

static bool same_letter(char a, char b) {
  return tolower((unsigned char)a) == tolower((unsigned char)b);
}

static int least(int a, int b) {
  return a < b ? a : b;
}

/* Insertions, deletions, changes and swaps of neighbours, in any letter case. */
static int edit_distance(const char *a, int a_length, const char *b, int b_length) {
  int cost[LONGEST_WORD + 1][LONGEST_WORD + 1] = {{0}};
  for (int i = 0; i <= a_length; i++) cost[i][0] = i;
  for (int j = 0; j <= b_length; j++) cost[0][j] = j;
  for (int i = 1; i <= a_length; i++)
    for (int j = 1; j <= b_length; j++) {
      int best = least(least(cost[i - 1][j], cost[i][j - 1]) + 1,
                       cost[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]));
      if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) && same_letter(a[i - 2], b[j - 1]))
        best = least(best, cost[i - 2][j - 2] + 1);
      cost[i][j] = best;
    }
  return cost[a_length][b_length];
}

void suggestion_offer(Suggestion *suggestion, const char *candidate) {
  const char *typed = suggestion->typed;
  int typed_length = (int)strnlen(typed, LONGEST_WORD + 1), length = (int)strlen(candidate);
  if (typed_length == 0 || typed_length > LONGEST_WORD || length > LONGEST_WORD) return;
  int distance = edit_distance(typed, typed_length, candidate, length);
  /* A key without its unit, or a word cut short. */
  bool starts_it = typed_length < length && strncasecmp(typed, candidate, typed_length) == 0 &&
                   (typed_length >= 3 || candidate[typed_length] == '_');
  if (starts_it) distance = least(distance, 2);
  if (!starts_it && distance > (typed_length + 1) / 3) return;
  if (suggestion->best && distance >= suggestion->distance) return;
  suggestion->best = candidate;
  suggestion->distance = distance;
}

const char *suggest_among(const char *typed, const char *const *words) {
  Suggestion suggestion = {.typed = typed};
  for (; *words; words++) suggestion_offer(&suggestion, *words);
  return suggestion.best;
}

char *words_join(const char *const *words) {
  char *joined = text_duplicate("");
  for (const char *const *word = words; *word; word++) {
    char *longer = text_format("%s%s%s", joined, word == words ? "" : ", ", *word);
    free(joined);
    joined = longer;
  }
  return joined;
}
