#include "neutralfile/format/scanner.h"

#include "plugin/io/words.h"

#include <string.h>

/* Moves to the next word, in this line or a later one. */
static lm_status find_word(lm_scanner *scanner)
{
    while (!scanner->at_end) {
        if (scanner->cursor) {
            scanner->cursor = lm_skip_blanks(scanner->cursor);
            if (*scanner->cursor)
                break;
        }
        LM_TRY(lm_input_line(scanner->input, &scanner->cursor));
        scanner->at_end = !scanner->cursor;
        if (scanner->cursor)
            scanner->cut = *scanner->cursor && !lm_input_line_is_whole(scanner->input);
    }
    return LM_OK;
}

lm_status lm_scan_has_more(lm_scanner *scanner, bool *more)
{
    *more = false;
    LM_TRY(find_word(scanner));
    *more = scanner->cursor && *scanner->cursor != '%';
    return LM_OK;
}

/* After "% ", which people also use for remarks, a word keeps its case: only "% NODE" is a label that we know. */
static void take_label(lm_scanner *scanner)
{
    char *word = lm_skip_blanks(scanner->cursor + 1);
    bool spaced = word != scanner->cursor + 1;
    size_t length = 0;
    for (; *word && !lm_is_blank(*word); word++)
        if (length < LM_LABEL_SIZE - 1)
            scanner->label[length++] = !spaced && *word >= 'a' && *word <= 'z' ? *word - 'a' + 'A' : *word;
    if (!length)
        scanner->label[length++] = '%';
    scanner->label[length] = '\0';
    scanner->label_line = lm_input_line_number(scanner->input);
    scanner->cursor = word;
}

lm_status lm_scan_label(lm_scanner *scanner)
{
    for (bool more = true; more;) {
        LM_TRY(lm_scan_has_more(scanner, &more));
        if (more)
            scanner->cursor += strlen(scanner->cursor);
    }
    scanner->label[0] = '\0';
    if (scanner->cursor)
        take_label(scanner);
    return LM_OK;
}

static lm_status find_value(lm_scanner *scanner, const char *what)
{
    bool more;
    LM_TRY(lm_scan_has_more(scanner, &more));
    if (more)
        return LM_OK;
    if (scanner->at_end)
        return LM_INPUT_FAIL(scanner->input, "the file is cut off in section %%%s, where %s should follow",
                             scanner->label, what);
    return LM_INPUT_FAIL(scanner->input,
                         "section %%%s of line %zu ends where %s should follow; check its count and its records",
                         scanner->label, scanner->label_line, what);
}

lm_status lm_scan_integer(lm_scanner *scanner, const char *what, lm_index low, lm_index high, lm_index *value)
{
    int64_t wide;
    LM_TRY(find_value(scanner, what));
    LM_TRY(lm_input_integer(scanner->input, &scanner->cursor, what, low, high, &wide));
    *value = (lm_index)wide;
    return LM_OK;
}

lm_status lm_scan_id(lm_scanner *scanner, const char *what, lm_index *id)
{
    return lm_scan_integer(scanner, what, 0, LM_NONE - 1, id);
}

lm_status lm_scan_count(lm_scanner *scanner, lm_index *count)
{
    return lm_scan_integer(scanner, "a count", 0, (lm_index)LM_MAX_TETS, count);
}

lm_status lm_scan_doubles(lm_scanner *scanner, const char *what, size_t count, double *values)
{
    for (size_t i = 0; i < count; i++) {
        LM_TRY(find_value(scanner, what));
        LM_TRY(lm_input_double(scanner->input, &scanner->cursor, what, &values[i]));
    }
    return LM_OK;
}

lm_status lm_scan_string(lm_scanner *scanner, const char *what, const char **text)
{
    LM_TRY(find_value(scanner, what));
    if (*scanner->cursor != '\'') {
        *text = lm_next_word(&scanner->cursor);
        return LM_OK;
    }
    char *end = strchr(scanner->cursor + 1, '\'');
    if (!end)
        return LM_INPUT_FAIL(scanner->input, "%s lacks its closing quote", what);
    *end = '\0';
    *text = scanner->cursor + 1;
    scanner->cursor = end + 1;
    return LM_OK;
}
