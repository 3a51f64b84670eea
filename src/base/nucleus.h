/* Names of nuclei. */
#ifndef BASE_NUCLEUS_H
#define BASE_NUCLEUS_H

#include <stdbool.h>

enum { NUCLEUS_NAME_SIZE = 16, NUCLEUS_MAX_CHARGE = 30 };

/* A = 0 stands for every isotope of the element. */
typedef struct {
  int Z, A;
} Nucleus;

/* Takes C-12, C12, 12C and C, in any letter case, and p for H-1. */
bool nucleus_parse(const char *text, Nucleus *nucleus);
/* Writes "C-12", or "C" for an element, and returns name. */
const char *nucleus_name(Nucleus nucleus, char name[NUCLEUS_NAME_SIZE]);

static inline bool nucleus_equal(Nucleus a, Nucleus b) {
  return a.Z == b.Z && a.A == b.A;
}

/* Whether isotope is the selection, or an isotope of the selected element. */
static inline bool nucleus_matches(Nucleus selection, Nucleus isotope) {
  return selection.Z == isotope.Z && (selection.A == 0 || selection.A == isotope.A);
}

#endif
