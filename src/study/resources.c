#include "study/resources.h"

#include "base/error.h"
#include "base/memory.h"
#include "io/result_writer.h"
#include "solve/chain.h"
#include "solve/evolve.h"
#include "solve/reduced.h"
#include "study/progress.h"

#include <math.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

/* MPI, PETSc and HDF5 in a run on a tiny grid, measured with Debian's packages. */
static const double library_bytes = 45e6;

static double solver_memory(const Setup *setup, SolverMethod method) {
  const Model *model = setup->model;
  double steady = chain_memory(model, setup->network, setup->axes, setup->split, method);
  if (model->time.duration_Myr == 0) return steady;
  return fmax(steady, evolve_memory(model, setup->network, setup->axes, setup->split));
}

Needs resources_needed(const Setup *setup, SolverMethod method) {
  const Model *model = setup->model;
  int isotopes = setup->network->count, bins = setup->energy.count;
  bool evolves = model->time.duration_Myr > 0;
  Needs needs = {.memory = library_bytes + solver_memory(setup, method)};
  for (int i = 0; i < isotopes; i++)
    needs.fields += solution_keeps_field(model, setup->network->isotopes[i].nucleus);
  needs.result =
      result_bytes(setup->axes, bins, isotopes, needs.fields, evolves ? HISTORY_MAX_ROWS : 0);
  if (evolves) {
    RealList times = snapshot_times(&model->time);
    needs.snapshots = times.count * result_bytes(setup->axes, bins, isotopes, needs.fields, 0);
    free(times.values);
  }
  return needs;
}

/* NAN unless the text starts with a positive number; a cgroup without a limit says "max". */
static double positive_number(const char *text) {
  double number = text ? strtod(text, NULL) : 0;
  return number > 0 ? number : NAN;
}

static double number_in_file(const char *path) {
  char line[64] = "";
  FILE *stream = fopen(path, "re");
  if (!stream) return NAN;
  double number = positive_number(fgets(line, sizeof line, stream));
  fclose(stream);
  return number;
}

/* A group is bound by the limits of all groups above it. Shortens group as it climbs. */
static double least_up_the_tree(const char *mount, char *group, const char *name) {
  double least = NAN;
  for (char *slash = group + strlen(group); slash; slash = strrchr(group, '/')) {
    *slash = '\0';
    char *path = text_format("%s%s/%s", mount, group, name);
    least = fmin(least, number_in_file(path));
    free(path);
  }
  return least;
}

static double cgroup_limit(void) {
  static const char unified[] = "0::", legacy[] = ":memory:";
  FILE *stream = fopen("/proc/self/cgroup", "re");
  if (!stream) return NAN;
  double least = NAN;
  for (char line[4096]; fgets(line, sizeof line, stream);) {
    line[strcspn(line, "\n")] = '\0';
    char *controller = strstr(line, legacy);
    if (controller)
      least = fmin(least, least_up_the_tree("/sys/fs/cgroup/memory", controller + strlen(legacy),
                                            "memory.limit_in_bytes"));
    else if (strncmp(line, unified, strlen(unified)) == 0)
      least =
          fmin(least, least_up_the_tree("/sys/fs/cgroup", line + strlen(unified), "memory.max"));
  }
  fclose(stream);
  return least;
}

static double slurm_limit(void) {
  double by_cpu =
      positive_number(getenv("SLURM_MEM_PER_CPU")) * positive_number(getenv("SLURM_CPUS_ON_NODE"));
  return 1024 * 1024 * fmin(positive_number(getenv("SLURM_MEM_PER_NODE")), by_cpu);
}

static double address_space_limit(void) {
  struct rlimit limit;
  return getrlimit(RLIMIT_AS, &limit) == 0 ? (double)limit.rlim_cur : NAN;
}

MemoryLimit resources_memory_limit(int ranks) {
  const MemoryLimit limits[] = {
      {(double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE), "the machine's memory"},
      {slurm_limit(), "the SLURM job's memory"},
      {cgroup_limit(), "the cgroup's memory limit"},
      {ranks * address_space_limit(), "the limit set by ulimit -v"}};
  MemoryLimit tightest = limits[0];
  for (int i = 1; i < COUNT_OF(limits); i++)
    if (limits[i].bytes < tightest.bytes) tightest = limits[i];
  return tightest;
}

static int ranks_on_this_node(MPI_Comm comm) {
  MPI_Comm node = MPI_COMM_NULL;
  int count = 0;
  REQUIRE(MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node));
  REQUIRE(MPI_Comm_size(node, &count));
  REQUIRE(MPI_Comm_free(&node));
  return count;
}

AnisoStatus resources_check_memory(MPI_Comm comm, const Needs *needs, AnisoError *error) {
  int ranks = ranks_on_this_node(comm);
  MemoryLimit limit = resources_memory_limit(ranks);
  AnisoStatus status = ANISO_OK;
  if (ranks * needs->memory > limit.bytes)
    status =
        FAIL(error, ANISO_BAD_INPUT,
             "the model needs about %s on this node (%d rank%s of %s), but %s is %s; use "
             "more nodes, a coarser grid or fewer output.fields (anisoprop check --ranks N "
             "predicts the need), or pass --no-memory-check",
             amount_of_bytes(ranks * needs->memory).text, ranks, ranks == 1 ? "" : "s",
             amount_of_bytes(needs->memory).text, limit.source, amount_of_bytes(limit.bytes).text);
  return ranks_agree(comm, status, error);
}

double resources_peak_memory(void) {
  /* getrusage would count the memory of the process that started this one. */
  FILE *stream = fopen("/proc/self/status", "re");
  if (!stream) return NAN;
  double peak = NAN;
  for (char line[256]; fgets(line, sizeof line, stream);)
    if (strncmp(line, "VmHWM:", strlen("VmHWM:")) == 0)
      peak = 1024 * positive_number(line + strlen("VmHWM:"));
  fclose(stream);
  return peak;
}
