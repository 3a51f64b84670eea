/* anisoprop scaling */
#include "cli/python.h"

static AnisoStatus run(const Arguments *arguments, AnisoError *error) {
  return python_run("scaling", arguments, error);
}

const Command scaling_command = {
    .name = "scaling",
    .summary = "Tabulate and plot speed-up and efficiency from runs on different numbers of ranks",
    .operands = "DIR",
    .description = "Each subdirectory of DIR holds one run, as the scaling job scripts leave them.",
    .example = "anisoprop scaling results/strong",
    .min_operands = 1,
    .max_operands = 1,
    .run = run};
