#include "base/memory.h"
#include "base/text_file.h"
#include "scratch_file.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#define BYTES(literal) scratch_bytes(literal, sizeof(literal) - 1)

static void assert_reads(const char *path, const char *expected) {
  char *text = NULL;
  assert_int_equal(text_file_read(path, 1000, &text, NULL), ANISO_OK);
  assert_string_equal(text, expected);
  free(text);
}

static void assert_refused(const char *path, size_t limit, const char *cause) {
  char *text = NULL;
  AnisoError error;
  assert_int_equal(text_file_read(path, limit, &text, &error), ANISO_BAD_INPUT);
  assert_non_null(strstr(error.message, cause));
  assert_non_null(strstr(error.message, path));
}

static void every_encoding_gives_utf8(void **state) {
  (void)state;
  const char *expected = "5 \xc2\xb5m\n";
  assert_reads(scratch_text(expected), expected);
  assert_reads(BYTES("\357\273\2775 \302\265m\r\n"), expected);
  assert_reads(BYTES("5 \265m\r"), expected);
  assert_reads(BYTES("5 \265m\r\n\032"), expected);
  assert_reads(BYTES("\377\3765\0 \0\265\0m\0\r\0\n\0"), expected);
  assert_reads(BYTES("\376\377\0005\0 \0\265\0m\0\n"), expected);
  assert_reads(BYTES("5\0 \0\265\0m\0\n\0"), expected);
  assert_reads(BYTES("\0005\0 \0\265\0m\0\n"), expected);
  assert_reads(BYTES("\377\376\0\0a\0\0\0"), "a");
  assert_reads(BYTES("\223a\224"), "\342\200\234a\342\200\235");
  assert_reads(BYTES("\201"), "\302\201");
  assert_reads(BYTES(""), "");
}

static void other_files_are_refused_with_the_cause(void **state) {
  (void)state;
  assert_refused(BYTES("\037\213\010"), 100, "gunzip");
  assert_refused(BYTES("PK\003\004"), 100, "save it as CSV");
  assert_refused(BYTES("1 2 3\0 4 5 6"), 100, "not text");
  assert_refused(BYTES("\377\376a\0b"), 100, "damaged");
  assert_refused("/", 100, "directory");
  assert_refused("/no/such/file", 100, "No such file");
}

static void the_size_limit_is_exact(void **state) {
  (void)state;
  char *text = NULL;
  assert_int_equal(text_file_read(scratch_text("12345"), 5, &text, NULL), ANISO_OK);
  free(text);
  assert_refused(scratch_text("123456"), 5, "limit");
  assert_refused("/dev/zero", 1 << 20, "limit of 1 MiB");
}

static void numbers_are_read_whole_or_not_at_all(void **state) {
  (void)state;
  static const struct {
    const char *text;
    double value;
  } good[] = {{"1.0D+28", 1e28}, {"2d-3", 2e-3}, {" -.5\t", -0.5},          {"+10.", 10},
              {"007", 7},        {"1e-400", 0},  {"0.125-101", 0.125e-101}, {"\342\210\2222", -2}};
  for (int i = 0; i < COUNT_OF(good); i++) {
    double value = -1;
    assert_true(text_to_number(good[i].text, &value));
    assert_true(value == good[i].value);
  }
  static const char *const bad[] = {"",    " ",       ".",     "-",    "1e",    "1e+",
                                    "nan", "inf",     "0x1",   "1,5",  "1 000", "1e999",
                                    "1-2", "1.0-100", "3 kpc", "1.2.3"};
  for (int i = 0; i < COUNT_OF(bad); i++) {
    double value = 0;
    assert_false(text_to_number(bad[i], &value));
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(every_encoding_gives_utf8),
                                     cmocka_unit_test(other_files_are_refused_with_the_cause),
                                     cmocka_unit_test(the_size_limit_is_exact),
                                     cmocka_unit_test(numbers_are_read_whole_or_not_at_all)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
