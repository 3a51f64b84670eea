/* Hands a command over to the Python package. */
#ifndef CLI_PYTHON_H
#define CLI_PYTHON_H

#include "cli/command.h"

#define PYTHON_MODULES "numpy, h5py, matplotlib and yaml"

/* Becomes `python -m anisoprop COMMAND` with the same options and operands, in the interpreter that
 * ANISOPROP_PYTHON names or the first that has the modules. Returns only on failure. */
AnisoStatus python_run(const char *command, const Arguments *arguments, AnisoError *error);

#endif
