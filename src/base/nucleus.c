#include "base/nucleus.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

static const char *const symbols[NUCLEUS_MAX_CHARGE + 1] = {
    "?", "H",  "He", "Li", "Be", "B",  "C",  "N", "O",  "F",  "Ne", "Na", "Mg", "Al", "Si", "P",
    "S", "Cl", "Ar", "K",  "Ca", "Sc", "Ti", "V", "Cr", "Mn", "Fe", "Co", "Ni", "Cu", "Zn"};

/* Returns 0 where there is no number. */
static int take_mass_number(const char **text) {
  int number = 0;
  if (**text == '0') return 0;
  for (int digits = 0; digits < 2 && isdigit((unsigned char)**text); digits++)
    number = 10 * number + (*(*text)++ - '0');
  return number;
}

static int take_charge(const char **text) {
  size_t length = 0;
  while (isalpha((unsigned char)(*text)[length])) length++;
  for (int Z = 1; Z <= NUCLEUS_MAX_CHARGE; Z++)
    if (strlen(symbols[Z]) == length && strncasecmp(*text, symbols[Z], length) == 0) {
      *text += length;
      return Z;
    }
  return 0;
}

bool nucleus_parse(const char *text, Nucleus *nucleus) {
  if (strcmp(text, "p") == 0) text = "H-1";
  int A = take_mass_number(&text);
  int Z = take_charge(&text);
  if (A == 0) {
    if (text[0] == '-' && text[1] != '\0') text++;
    A = take_mass_number(&text);
  }
  if (Z == 0 || *text != '\0' || (A != 0 && A < Z)) return false;
  *nucleus = (Nucleus){Z, A};
  return true;
}

const char *nucleus_name(Nucleus nucleus, char name[NUCLEUS_NAME_SIZE]) {
  const char *symbol = symbols[nucleus.Z >= 1 && nucleus.Z <= NUCLEUS_MAX_CHARGE ? nucleus.Z : 0];
  if (nucleus.A == 0)
    snprintf(name, NUCLEUS_NAME_SIZE, "%s", symbol);
  else
    snprintf(name, NUCLEUS_NAME_SIZE, "%s-%d", symbol, nucleus.A);
  return name;
}
