/* cc boron.c $(pkg-config --cflags --libs anisoprop) -o boron && ./boron MODEL.yaml DIR */
#include <anisoprop.h>
#include <stdio.h>

static AnisoStatus print_ratio(const AnisoResult *result, AnisoError *error) {
  int count = aniso_result_energy_count(result);
  double ratio[count];
  AnisoStatus status = aniso_result_spectrum(result, "B/C", NULL, 0, ratio, error);
  for (int e = 0; e < count && status == ANISO_OK; e++)
    printf("B/C at %g GeV/n: %.8g\n", aniso_result_energies(result)[e], ratio[e]);
  return status;
}

int main(int argc, char **argv) {
  AnisoError error = {ANISO_BAD_INPUT, "usage: boron MODEL.yaml DIR"};
  AnisoModel *model = NULL;
  AnisoResult *result = NULL;
  AnisoStatus status = argc == 3 ? aniso_initialize(0, NULL, &error) : ANISO_BAD_INPUT;
  if (status == ANISO_OK) status = aniso_model_read(argv[1], &model, &error);
  if (status == ANISO_OK) status = aniso_model_set(model, "diffusion.epsilon", "0.1", &error);
  if (status == ANISO_OK) status = aniso_run(model, argv[2], ANISO_RUN_OVERWRITE, &error);
  if (status == ANISO_OK) status = aniso_result_open(argv[2], &result, &error);
  if (status == ANISO_OK) status = print_ratio(result, &error);
  if (status != ANISO_OK) fprintf(stderr, "%s\n", error.message);
  aniso_result_close(result);
  aniso_model_destroy(model);
  aniso_finalize();
  return (int)status;
}
