/* The table of parameters: reading, changing, copying and writing a model. */
#include "base/memory.h"
#include "model/key_rows.h"

#include <anisoprop.h>
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

static AnisoError error;

static Model *parse(const char *yaml) {
  Model *model = NULL;
  if (model_parse(yaml, "/models/m.yaml", &model, &error) != ANISO_OK)
    fail_msg("%s", error.message);
  return model;
}

static void set(Model *model, const char *key, const char *value) {
  if (model_set(model, key, value, &error) != ANISO_OK) fail_msg("%s", error.message);
}

static void assert_value(const Model *model, const char *key, const char *expected) {
  char *value = NULL;
  assert_int_equal(model_get(model, key, &value, &error), ANISO_OK);
  assert_string_equal(value, expected);
  free(value);
}

static void assert_refused(AnisoStatus status, const char *start) {
  assert_int_equal(status, ANISO_BAD_INPUT);
  if (strncmp(error.message, start, strlen(start)) != 0) fail_msg("%s", error.message);
}

static Model *written_and_read(const Model *model) {
  char *yaml = model_to_yaml(model);
  Model *again = NULL;
  assert_int_equal(model_parse(yaml, "/elsewhere/result.h5", &again, &error), ANISO_OK);
  free(yaml);
  return again;
}

static void defaults_are_the_papers_third_set(void **state) {
  (void)state;
  Model *defaults = parse(""), *set3 = NULL;
  assert_int_equal(model_read("input/set3.yaml", &set3, &error), ANISO_OK);
  assert_null(model_first_difference(defaults, set3, AFFECTS_REPORTING));
  assert_int_equal(model_check(defaults, &error), ANISO_OK);
  assert_true(defaults->diffusion.D0_cm2_s == 4e29);
  assert_int_equal(defaults->grid.axis_kpc[2].nodes, 41);
  model_destroy(defaults);
  model_destroy(set3);
}

static void no_two_rows_share_a_key_or_a_place(void **state) {
  (void)state;
  for (const Parameter *row = model_parameters(); row->key; row++) {
    assert_non_null(row->fallback);
    for (const Parameter *other = model_parameters(); other->key; other++)
      if (other != row &&
          (settings_key_within(other->key, row->key) || other->offset == row->offset))
        fail_msg("%s clashes with %s", row->key, other->key);
  }
}

static void every_type_reads_back(void **state) {
  (void)state;
  Model *model = parse(
      "grid: {radius_kpc: 15, refine: [{at_kpc: [8.5, 0, 0], spacing_kpc: 0.004}]}\n"
      "gas: {model: table, file: tables/gas.csv}\n"
      "nuclei: {energy_losses: no, half_lives_yr: {10Be: 1.6D+6}}\n"
      "source: {abundances: {p: 1, P: 2, He: 3, C12: 4, O-16: 5}, profile: lorimer2006}\n"
      "time: {point_sources: [{name: 'none', age_Myr: 1, abundances: {H-1: 1}}, {age_Myr: 2}]}\n"
      "output: {fields: all}\n");
  Model *copy = model_copy(model), *again = written_and_read(model);
  model_destroy(model);
  assert_null(model_first_difference(copy, again, AFFECTS_REPORTING));
  assert_string_equal(again->gas.file, "/models/tables/gas.csv");
  assert_value(again, "source.abundances", "{H-1: 1, P: 2, He: 3, C-12: 4, O-16: 5}");
  assert_value(again, "nuclei.half_lives_yr.Be10", "1.6e+06");
  const PointSourceSettings *sources = again->time.point_sources.items;
  assert_string_equal(sources[0].name, "none");
  assert_null(sources[1].name);
  assert_true(again->output.fields.all && !again->nuclei.energy_losses);
  assert_int_equal(again->source.profile.name, PROFILE_LORIMER_2006);
  model_destroy(copy);
  model_destroy(again);
}

static void any_number_and_any_bytes_read_back(void **state) {
  (void)state;
  static const char *const awkward[] = {
      "/a: b #c\n- \"d\" \\ 'e'\t", "/\xc2\xa0\xc2\x85\xe2\x80\xa8", "/\xef\xbb\xbf\xef\x9e\x80",
      "/\xf0\x9f\x8c\x8c\xed\xa0\x80"};
  unsigned short seed[3] = {1, 2, 3};
  Model *model = parse("");
  for (int trial = 0; trial < 100; trial++) {
    char path[24] = "/";
    for (int i = 1; i < 23; i++) path[i] = (char)(1 + nrand48(seed) % 255);
    free(model->gas.file);
    model->gas.file = text_duplicate(trial < COUNT_OF(awkward) ? awkward[trial] : path);
    double number = ldexp(erand48(seed), (int)(nrand48(seed) % 2000) - 1000);
    assert_int_equal(aniso_model_set_number(model, "diffusion.eta", 1. / (trial + 1), NULL),
                     ANISO_OK);
    model->diffusion.D0_cm2_s = number;
    Model *again = written_and_read(model);
    assert_string_equal(again->gas.file, model->gas.file);
    assert_true(again->diffusion.D0_cm2_s == number && again->diffusion.eta == 1. / (trial + 1));
    model_destroy(again);
  }
  model_destroy(model);
}

static void a_section_keeps_the_keys_that_are_not_given(void **state) {
  (void)state;
  Model *model = parse("grid: {x_kpc: {max: 20}}");
  set(model, "grid.x_kpc", "{nodes: 17}");
  assert_true(model->grid.axis_kpc[0].max == 20 && model->grid.axis_kpc[0].nodes == 17);
  assert_true(model_was_given(model, "grid") && model_was_given(model, "grid.x_kpc.nodes"));
  assert_false(model_was_given(model, "grid.x_kpc.min") || model_was_given(model, "gri"));
  model_destroy(model);
}

static void a_key_reaches_into_a_value(void **state) {
  (void)state;
  Model *model = parse("grid: {refine: [{at_kpc: [1, 2, 3], spacing_kpc: 0.1}]}");
  set(model, "source.indices[1]", "2.4");
  set(model, "grid.refine[0].at_kpc[2]", "0");
  set(model, "nuclei.production_factors.be", "0.9");
  set(model, "nuclei.production_factors.Be", "0.8");
  assert_value(model, "source.indices", "[2, 2.4, 2.25]");
  assert_value(model, "grid.refine[0].at_kpc", "[1, 2, 0]");
  assert_value(model, "nuclei.production_factors", "{Be: 0.8}");
  assert_refused(model_set(model, "source.indices[3]", "2", &error), "source.indices[3]: no such");
  assert_refused(model_set(model, "source.abundances.He", "2", &error),
                 "source.abundances.He: a map replaces");
  model_destroy(model);
}

static void a_failed_change_changes_nothing(void **state) {
  (void)state;
  Model *model = parse(""), *before = model_copy(model);
  assert_refused(model_set(model, "diffusion", "{eta: 2, epsilon: -1}", &error),
                 "diffusion.epsilon: must be positive");
  assert_refused(model_set(model, "source.indices", "[1, x]", &error), "source.indices: needs");
  assert_null(model_first_difference(model, before, AFFECTS_REPORTING));
  assert_false(model_was_given(model, "diffusion"));
  model_destroy(model);
  model_destroy(before);
}

static void differences_go_by_their_effect(void **state) {
  (void)state;
  Model *a = parse(""), *b = parse("{solver.tolerance: 1e-3, source.breaks_GV: [5.5, 301]}");
  assert_null(model_first_difference(a, b, AFFECTS_GEOMETRY));
  assert_string_equal(model_first_difference(a, b, AFFECTS_COEFFICIENTS), "source.breaks_GV");
  set(a, "source.breaks_GV[1]", "301");
  assert_null(model_first_difference(a, b, AFFECTS_COEFFICIENTS));
  assert_string_equal(model_first_difference(a, b, AFFECTS_REPORTING), "solver.tolerance");
  model_destroy(a);
  model_destroy(b);
}

static void aliases_and_merge_keys_are_written_out(void **state) {
  (void)state;
  Model *model = parse("grid:\n  x_kpc: &axis {min: -9, max: 9, nodes: 7}\n  y_kpc: *axis\n"
                       "  z_kpc: {nodes: 5, <<: *axis}\n");
  assert_true(model->grid.axis_kpc[1].nodes == 7 && model->grid.axis_kpc[1].min == -9);
  assert_true(model->grid.axis_kpc[2].nodes == 5 && model->grid.axis_kpc[2].max == 9);
  model_destroy(model);
}

typedef struct {
  char *model;
  int steps;
} Study;

static AnisoStatus read_study(const char *yaml, int *steps) {
  static const Parameter table[] = {MEMBER_ROW(Study, model, PATH, NULL, "A file"),
                                    MEMBER_ROW(Study, steps, INTEGER, "3", "A count", POSITIVE),
                                    {0}};
  YamlNode tree;
  Study study = {0};
  assert_int_equal(yaml_tree_parse(yaml, "s.yaml", &tree, &error), ANISO_OK);
  AnisoStatus status =
      settings_read(table, &study, &tree, "s.yaml", (const char *[]){"vary", NULL}, &error);
  *steps = study.steps;
  settings_free(table, &study);
  yaml_tree_free(&tree);
  return status;
}

static void a_table_fills_any_struct(void **state) {
  (void)state;
  int steps = 0;
  assert_int_equal(read_study("model: m\nvary: {a: 1}", &steps), ANISO_OK);
  assert_int_equal(steps, 3);
  assert_refused(read_study("steps: 2", &steps), "s.yaml:1: model: is missing");
  assert_refused(read_study("model: m\nvery: 1", &steps),
                 "s.yaml:2: very: unknown key; did you mean vary?");
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(defaults_are_the_papers_third_set),
                                     cmocka_unit_test(no_two_rows_share_a_key_or_a_place),
                                     cmocka_unit_test(every_type_reads_back),
                                     cmocka_unit_test(any_number_and_any_bytes_read_back),
                                     cmocka_unit_test(a_section_keeps_the_keys_that_are_not_given),
                                     cmocka_unit_test(a_key_reaches_into_a_value),
                                     cmocka_unit_test(a_failed_change_changes_nothing),
                                     cmocka_unit_test(differences_go_by_their_effect),
                                     cmocka_unit_test(aliases_and_merge_keys_are_written_out),
                                     cmocka_unit_test(a_table_fills_any_struct)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
