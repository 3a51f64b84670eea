#include <anisoprop.h>

/* The Makefile defines this for a build from a clone or from an archive made of one. */
#ifndef REVISION_SUFFIX
#define REVISION_SUFFIX ""
#endif

const char *aniso_version(void) {
  return ANISO_VERSION REVISION_SUFFIX;
}
