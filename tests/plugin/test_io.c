#include "mesher/base/sort.h"
#include "plugin/io/number.h"
#include "plugin/io/path.h"
#include "plugin/objects/names.h"
#include "tests/plugin/fixture.h"

#include <dirent.h>
#include <float.h>
#include <math.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

static void expect_parsed_like_strtod(const char *text)
{
    double ours, theirs = strtod(text, NULL);
    assert_ptr_equal(lm_parse_double(text, &ours), text + strlen(text));
    if (ours != theirs || signbit(ours) != signbit(theirs))
        fail_msg("%s reads as %a, not %a", text, ours, theirs);
}

static void expect_round_trip(double value)
{
    char text[LM_NUMBER_SIZE];
    size_t length = lm_print_double(text, value);
    assert_int_equal(length, strlen(text));
    if (strtod(text, NULL) != value)
        fail_msg("%a prints as %s", value, text);
    expect_parsed_like_strtod(text);
}

static void numbers_are_exact(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 100000; seed++) {
        uint64_t bits = lm_scramble(seed);
        double any, usual = ldexp(lm_noise(bits), (int)(seed % 120) - 55);
        memcpy(&any, &bits, sizeof any);
        if (isfinite(any) && seed % 10 == 0)
            expect_round_trip(any);
        expect_round_trip(usual);
        char text[64];
        snprintf(text, sizeof text, "%.*e", (int)(seed % 23), usual);
        expect_parsed_like_strtod(text);
    }
    for (int exponent = -1074; exponent <= 1023; exponent++) {
        expect_round_trip(ldexp(1, exponent));
        expect_round_trip(nextafter(ldexp(1, exponent), 0));
    }
    const char *hard[] = {"9007199254740993",
                          "4503599627370496.5",
                          "4503599627370497.5",
                          "-0",
                          "1.",
                          ".66",
                          "2.35e-016",
                          "1e400",
                          "1e-400",
                          "0e-30",
                          "0.00000000000000000000000",
                          "18446744073709551616",
                          "1.00000000000000011102230246251565404236316680908203125000001"};
    for (size_t i = 0; i < LM_COUNT(hard); i++)
        expect_parsed_like_strtod(hard[i]);
}

static void numbers_are_short_and_have_a_point(void **state)
{
    (void)state;
    const double values[] = {0, -2, 0.1, 7123456.78, 1e-4, 1.5e-7, 1e38, 1e15, DBL_MAX};
    const char *texts[] = {"0.0",
                           "-2.0",
                           "0.1",
                           "7123456.78",
                           "0.0001",
                           "1.5e-07",
                           "1.0e+38",
                           "1000000000000000.0",
                           "1.7976931348623157e+308"};
    char text[LM_NUMBER_SIZE];
    for (size_t i = 0; i < LM_COUNT(values); i++) {
        lm_print_double(text, values[i]);
        assert_string_equal(text, texts[i]);
    }
    lm_print_integer(text, INT64_MIN);
    assert_string_equal(text, "-9223372036854775808");
}

static void fortran_exponents_are_read_and_other_words_are_not(void **state)
{
    (void)state;
    char line[] = "1.5D+3 2d-1 1.5-103 1,5", *cursor = line;
    double value;
    assert_true(lm_take_double(&cursor, &value) && value == 1500);
    assert_true(lm_take_double(&cursor, &value) && value == 0.2);
    assert_true(lm_take_double(&cursor, &value) && value == 1.5e-103);
    assert_false(lm_take_double(&cursor, &value));
    assert_null(lm_parse_double("-.", &value));
    assert_null(lm_parse_integer("9223372036854775808", &(int64_t){0}));
}

static lm_status decode(fixture *f, const char *bytes, size_t size, char **text)
{
    lm_input *input;
    LM_TRY(lm_input_open_memory("in", bytes, size, &input, f->job));
    lm_status status = lm_input_text(input, SIZE_MAX, text, &size);
    lm_input_close(input);
    return status;
}

static void expect_decoded(fixture *f, const char *bytes, size_t size, const char *expected)
{
    char *text = NULL;
    expect_ok(f, decode(f, bytes, size, &text));
    assert_string_equal(text, expected);
    free(text);
}

#define BYTES(literal) (literal), sizeof(literal) - 1

static void encodings_and_line_ends_give_the_same_lines(void **state)
{
    const char *clean = "gr\xc3\xa8s\nx\n";
    expect_decoded(*state, BYTES("\xef\xbb\xbfgr\xc3\xa8s\r\n x\t"), clean);
    expect_decoded(*state, BYTES("gr\xe8s\rx\r"), clean);
    expect_decoded(*state, BYTES("gr\xc3\xa8s\xc2\xa0\nx\x1a"), clean);
    expect_decoded(*state, BYTES("\xff\xfeg\0r\0\xe8\0s\0\n\0x\0"), clean);
    expect_decoded(*state, BYTES("\0g\0r\0\xe8\0s\0\r\0\n\0x"), clean);
    expect_decoded(*state, BYTES("\xff\xfe\x3d\xd8\x00\xde"), "\xf0\x9f\x98\x80\n");
    expect_decoded(*state, BYTES("\xff\xfe\0\0x\0\0\0"), "x\n");
    expect_decoded(*state, BYTES("\xe8 \xc3\xa8 Gr\xf6\xdf"), "\xc3\xa8 \xc3\xa8 Gr\xc3\xb6\xc3\x9f\n");
    assert_string_equal(((fixture *)*state)->warnings, "");
    expect_decoded(*state, BYTES("\xd2\xee\xef"), "\xc3\x92\xc3\xae\xc3\xaf\n");
    expect_text(((fixture *)*state)->warnings, "in:1: the text is not UTF-8");
    char *text = NULL;
    expect_refusal(*state, decode(*state, BYTES("\x1b[31mTRGL"), &text), "escape code");
    expect_refusal(*state, decode(*state, BYTES("a long line\nb\0"), &text), "in:2: the line holds a zero byte");
}

static void lines_may_straddle_blocks(void **state)
{
    enum { LINES = 150000 };
    static char bytes[5 * LINES + 1], expected[4 * LINES + 1];
    for (size_t i = 0; i < LINES; i++) {
        stpcpy(bytes + 5 * i, "aez\r\n");
        stpcpy(expected + 4 * i, "aez\n");
    }
    expect_decoded(*state, bytes, strlen(bytes), expected);
}

static void write_numbers(fixture *f, lm_outputs *outputs, const char *path, int count)
{
    lm_output *output;
    expect_ok(f, lm_outputs_open(outputs, path, &output, f->job));
    for (int i = 0; i < count; i++)
        lm_put_format(output, "%d\n", i);
}

static void gzip_is_written_and_refused_when_cut_or_damaged(void **state)
{
    fixture *f = *state;
    lm_outputs outputs = {0};
    write_numbers(f, &outputs, "plain", 100000);
    write_numbers(f, &outputs, "zipped.GZ", 100000);
    expect_ok(f, lm_outputs_commit(&outputs, f->job));
    lm_outputs_release(&outputs);
    size_t size;
    char *plain = load_bytes("plain", NULL), *zipped = load_bytes("zipped.GZ", &size), *text = NULL;
    assert_true(size < strlen(plain) / 2);
    expect_decoded(f, zipped, size, plain);
    expect_refusal(f, decode(f, zipped, size - 1, &text), "in: the gzip data is cut off");
    zipped[size - 6] ^= 1;
    expect_refusal(f, decode(f, zipped, size, &text), "in: the gzip data is damaged");
    free(plain);
    free(zipped);
}

static void expect_only_the_old_file(void)
{
    DIR *folder = opendir(".");
    int count = 0;
    while (folder && readdir(folder))
        count++;
    assert_true(folder && closedir(folder) == 0);
    assert_int_equal(count, 3); /* with . and .. */
    char *text = load_bytes("old", NULL);
    assert_string_equal(text, "kept");
    free(text);
}

static bool cancel(void *context, const char *stage, double fraction)
{
    (void)context, (void)stage, (void)fraction;
    return false;
}

static void a_cancel_leaves_old_files(void **state)
{
    fixture *f = *state;
    lm_outputs outputs = {0};
    save_text("old", "kept");
    write_numbers(f, &outputs, "old", 10);
    lm_job_on_progress(f->job, cancel, NULL);
    assert_int_equal(lm_outputs_commit(&outputs, f->job), LM_CANCELLED);
    lm_outputs_release(&outputs);
    expect_only_the_old_file();
}

static void a_failed_second_file_leaves_the_old_first(void **state)
{
    fixture *f = *state;
    lm_outputs outputs = {0};
    struct rlimit before;
    save_text("old", "kept");
    getrlimit(RLIMIT_FSIZE, &before);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){1000, before.rlim_max});
    write_numbers(f, &outputs, "old", 10);
    write_numbers(f, &outputs, "large", 1000);
    lm_status status = lm_outputs_commit(&outputs, f->job);
    setrlimit(RLIMIT_FSIZE, &before);
    lm_outputs_release(&outputs);
    assert_int_equal(status, LM_SYSTEM);
    expect_text(lm_job_message(f->job), "large: cannot write it");
    expect_only_the_old_file();
}

static void a_replaced_file_keeps_its_mode_and_its_links(void **state)
{
    fixture *f = *state;
    lm_outputs outputs = {0};
    struct stat about;
    save_text("old", "gone");
    assert_int_equal(chmod("old", 0600) | symlink("old", "link"), 0);
    write_numbers(f, &outputs, "link", 1);
    expect_ok(f, lm_outputs_commit(&outputs, f->job));
    lm_outputs_release(&outputs);
    assert_true(lstat("link", &about) == 0 && S_ISLNK(about.st_mode));
    assert_true(stat("old", &about) == 0 && (about.st_mode & 0777) == 0600 && about.st_size == 2);
}

static void paths_have_stems_and_extensions(void **state)
{
    fixture *f = *state;
    char *stem;
    expect_ok(f, lm_path_stem("a.b/gr\xe8s.v2.TS.gz", &stem, f->job));
    assert_string_equal(stem, "gr\xc3\xa8s.v2");
    free(stem);
    assert_true(lm_path_has_extension("a.VTU.gz", ".vtu"));
    assert_false(lm_path_has_extension("a.lso", ".so"));
}

static void the_nearest_name_is_suggested(void **state)
{
    fixture *f = *state;
    const char *wanted[] = {"suport", "zzz"},
               *expected[] = {"; did you mean \"support\"?", "; choose from \"mesh\", \"support\""};
    for (int i = 0; i < 2; i++) {
        lm_suggestion suggestion = {.wanted = wanted[i]};
        lm_suggestion_offer(&suggestion, "mesh");
        lm_suggestion_offer(&suggestion, "support");
        lm_job_say(f->job, "%s", "");
        lm_suggestion_append(&suggestion, f->job);
        assert_string_equal(lm_job_message(f->job), expected[i]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(numbers_are_exact),
        TEST(numbers_are_short_and_have_a_point),
        TEST(fortran_exponents_are_read_and_other_words_are_not),
        TEST(encodings_and_line_ends_give_the_same_lines),
        TEST(lines_may_straddle_blocks),
        TEST(gzip_is_written_and_refused_when_cut_or_damaged),
        TEST(a_cancel_leaves_old_files),
        TEST(a_failed_second_file_leaves_the_old_first),
        TEST(a_replaced_file_keeps_its_mode_and_its_links),
        TEST(paths_have_stems_and_extensions),
        TEST(the_nearest_name_is_suggested),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
