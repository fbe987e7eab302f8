#include "tests/neutralfile/fixtures.h"

#include "neutralfile/launch/launch.h"

#include <dirent.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static void keep_warning(void *context, const char *message)
{
    bench *b = context;
    size_t used = strlen(b->warnings);
    snprintf(b->warnings + used, sizeof b->warnings - used, "%s\n", message);
}

int bench_open(void **state)
{
    bench *b = *state = calloc(1, sizeof *b);
    if (!b)
        return -1;
    *b = (bench){.job = lm_job_new(), .folder = "/tmp/lithomesh-analysis-XXXXXX"};
    lm_job_on_warning(b->job, keep_warning, b);
    return mkdtemp(b->folder) ? chdir(b->folder) : -1;
}

int bench_close(void **state)
{
    bench *b = *state;
    DIR *folder = opendir(b->folder);
    for (const struct dirent *entry; folder && (entry = readdir(folder));)
        unlinkat(dirfd(folder), entry->d_name, 0);
    if (folder)
        closedir(folder);
    int failed = chdir("/") || rmdir(b->folder);
    lm_case_release(&b->study);
    lm_msolid_release(&b->solid);
    lm_deck_release(&b->deck);
    lm_neutral_release(&b->file);
    lm_job_destroy(b->job);
    free(b);
    return failed;
}

void assert_ok(const bench *b, lm_status status)
{
    if (status != LM_OK)
        fail_msg("status %d: %s", status, lm_job_message(b->job));
}

void assert_contains(const char *text, const char *part)
{
    if (!strstr(text, part))
        fail_msg("\"%s\" is not in: %s", part, text);
}

void assert_refused(const bench *b, lm_status status, const char *message_part)
{
    if (status != LM_BAD_INPUT)
        fail_msg("status %d in place of a refusal with \"%s\"", status, message_part);
    assert_contains(lm_job_message(b->job), message_part);
}

void check_near(double value, double expected, double tolerance, const char *what, int line)
{
    if (!(fabs(value - expected) <= tolerance))
        fail_msg("line %d: %s is %.15g, not %.15g within %g", line, what, value, expected, tolerance);
}

void write_text(const char *path, const char *text)
{
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fputs(text, file);
    assert_int_equal(fclose(file), 0);
}

char *read_text(const char *path)
{
    char *text = NULL;
    size_t size = 0;
    FILE *file = fopen(path, "r");
    assert_non_null(file);
    assert_true(getdelim(&text, &size, '\0', file) > 0);
    fclose(file);
    return text;
}

lm_status read_case(bench *b, const char *text)
{
    write_text("case.xml", text);
    lm_case_release(&b->study);
    return lm_case_read("case.xml", &b->study, b->job);
}

lm_status apply_case(bench *b, const char *elements)
{
    char text[2048];
    snprintf(text, sizeof text, "<case version='1'>\n%s\n</case>\n", elements);
    LM_TRY(read_case(b, text));
    return lm_case_apply(&b->study, &b->solid, b->job);
}

void export_deck(bench *b, int order, lm_dialect dialect, const char *path)
{
    lm_outputs outputs = {0};
    lm_deck_release(&b->deck);
    assert_ok(b, lm_deck_from_solid(&b->solid, order, &b->deck, b->job));
    assert_ok(b, lm_neutral_write(&outputs, path, dialect, &b->deck, NULL, b->job));
    assert_ok(b, lm_outputs_commit(&outputs, b->job));
    lm_outputs_release(&outputs);
}

lm_status read_neutral(bench *b, const char *path)
{
    lm_neutral_release(&b->file);
    return lm_neutral_read(path, &b->file, b->job);
}

lm_status read_neutral_text(bench *b, const char *text)
{
    write_text("deck.nf", text);
    return read_neutral(b, "deck.nf");
}

lm_status solve_deck(bench *b, const char *path)
{
    LM_TRY(lm_launch_solver(LM_SOLVER, path, "results.pos", b->job));
    return read_neutral(b, "results.pos");
}

void analyse(bench *b, const char *elements, int order)
{
    assert_ok(b, apply_case(b, elements));
    export_deck(b, order, LM_TECGRAF, "deck.nf");
    assert_ok(b, solve_deck(b, "deck.nf"));
    assert_ok(b, lm_results_import(&b->file.results, &b->file.deck, &b->solid, b->job));
}

static const double *values_of(const lm_properties *properties, const char *name)
{
    const lm_property *property = lm_properties_find(properties, name);
    if (property)
        return property->values;
    fail_msg("there is no property %s", name);
    abort();
}

const double *vertex_values(const bench *b, const char *name)
{
    return values_of(&b->solid.vertex_properties, name);
}

const double *tet_values(const bench *b, const char *name)
{
    return values_of(&b->solid.tet_properties, name);
}

double confined_modulus(double young, double poisson)
{
    return young * (1 - poisson) / ((1 + poisson) * (1 - 2 * poisson));
}
