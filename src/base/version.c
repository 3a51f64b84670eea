#include <anisoprop.h>

/* The Makefile gives the commit of a clone, or of the clone that an archive was made from. */
#ifndef REVISION
#define REVISION ""
#endif

const char *aniso_version(void) {
  return sizeof REVISION > 1 ? ANISO_VERSION "+" REVISION : ANISO_VERSION;
}
