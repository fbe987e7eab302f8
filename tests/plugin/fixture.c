#include "tests/plugin/fixture.h"

#include <dirent.h>
#include <math.h>
#include <unistd.h>

static void keep_warning(void *context, const char *message)
{
    fixture *f = context;
    size_t used = strlen(f->warnings);
    snprintf(f->warnings + used, sizeof f->warnings - used, "%s\n", message);
}

int set_up(void **state)
{
    fixture *f = *state = calloc(1, sizeof *f);
    if (!f || !(f->job = lm_job_new()))
        return -1;
    lm_job_on_warning(f->job, keep_warning, f);
    const char *scratch = getenv("TMPDIR");
    snprintf(f->folder, sizeof f->folder, "%s/lithomesh-test-XXXXXX", scratch ? scratch : "/tmp");
    return mkdtemp(f->folder) ? chdir(f->folder) : -1;
}

int tear_down(void **state)
{
    fixture *f = *state;
    DIR *folder = opendir(f->folder);
    if (!folder)
        return -1;
    for (const struct dirent *entry; (entry = readdir(folder));)
        unlinkat(dirfd(folder), entry->d_name, 0);
    closedir(folder);
    int outcome = chdir("/") | rmdir(f->folder);
    lm_collection_release(&f->read);
    lm_job_destroy(f->job);
    free(f);
    return outcome;
}

void expect_ok(const fixture *f, lm_status status)
{
    if (status == LM_OK)
        return;
    fail_msg("failed: %s", lm_job_message(f->job));
}

void expect_text(const char *text, const char *part)
{
    if (!strstr(text, part))
        fail_msg("\"%s\" lacks \"%s\"", text, part);
}

void expect_refusal(const fixture *f, lm_status status, const char *part_of_message)
{
    if (status != LM_BAD_INPUT)
        fail_msg("status %d in place of the refusal \"%s\"", status, part_of_message);
    expect_text(lm_job_message(f->job), part_of_message);
}

lm_status read_bytes(fixture *f, const void *bytes, size_t size)
{
    lm_collection_release(&f->read);
    f->warnings[0] = '\0';
    lm_input *input;
    LM_TRY(lm_input_open_memory("in.dat", bytes, size, &input, f->job));
    lm_status status = lm_read_input(input, &f->read);
    lm_input_close(input);
    return status;
}

lm_status read_text(fixture *f, const char *text)
{
    return read_bytes(f, text, strlen(text));
}

void save_text(const char *path, const char *text)
{
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    fputs(text, file);
    assert_int_equal(fclose(file), 0);
}

char *load_bytes(const char *path, size_t *size)
{
    FILE *file = fopen(path, "rb");
    assert_non_null(file);
    fseek(file, 0, SEEK_END);
    size_t length = (size_t)ftell(file);
    rewind(file);
    char *bytes = calloc(length + 1, 1);
    assert_int_equal(fread(bytes, 1, length, file), length);
    fclose(file);
    if (size)
        *size = length;
    return bytes;
}

void save_shapes(fixture *f, const char *path, const lm_collection *collection)
{
    lm_outputs outputs = {0};
    expect_ok(f, lm_write_shapes(&outputs, path, collection, f->job));
    expect_ok(f, lm_outputs_commit(&outputs, f->job));
    lm_outputs_release(&outputs);
}

void expect_same_properties(const lm_properties *a, const lm_properties *b, size_t rows)
{
    assert_int_equal(a->count, b->count);
    for (size_t p = 0; p < a->count; p++) {
        const lm_property *first = &a->items[p], *second = &b->items[p];
        assert_string_equal(first->name, second->name);
        assert_string_equal(first->unit ? first->unit : "", second->unit ? second->unit : "");
        assert_int_equal(first->components, second->components);
        for (size_t i = 0; i < rows * (size_t)first->components; i++)
            assert_true(first->values[i] == second->values[i] || (isnan(first->values[i]) && isnan(second->values[i])));
    }
}
