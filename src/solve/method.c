#include "solve/method.h"

const Method *method_find(SolverMethod method) {
  switch (method) {
  case METHOD_HV:
    return &hv_method;
  case METHOD_PSEUDO_SOURCE:
    return &pseudo_source_method;
  case METHOD_AMG:
    return &amg_method;
  default:
    return &multigrid_method;
  }
}
