/* The words of a Neutral File. It is a series of sections, each a %LABEL and values; line ends carry no meaning. */
#ifndef LM_FORMAT_SCANNER_H
#define LM_FORMAT_SCANNER_H

#include "plugin/io/input.h"

enum { LM_LABEL_SIZE = 128 };

/* Starts as all zeros but for `input`. */
typedef struct {
    lm_input *input;
    char *cursor; /* in the current line; NULL before the first and after the last */
    bool at_end;
    bool cut;                  /* the file stops in the middle of its last line */
    char label[LM_LABEL_SIZE]; /* of the current section, in upper case and without its %; "" after the last */
    size_t label_line;
} lm_scanner;

/* Skips to the next line that starts with a label, unless a label comes next, and reads it. */
lm_status lm_scan_label(lm_scanner *scanner);

/* Whether anything comes before the next label. If so, the cursor is on it. */
lm_status lm_scan_has_more(lm_scanner *scanner, bool *more);

/* Each reads the next value of the section, or fails with a message that names `what`, such as "a node id". */
lm_status lm_scan_integer(lm_scanner *scanner, const char *what, lm_index low, lm_index high, lm_index *value);
lm_status lm_scan_id(lm_scanner *scanner, const char *what, lm_index *id);
lm_status lm_scan_count(lm_scanner *scanner, lm_index *count);
lm_status lm_scan_doubles(lm_scanner *scanner, const char *what, size_t count, double *values);

/* A quoted string or a bare word. It lasts until the next call. */
lm_status lm_scan_string(lm_scanner *scanner, const char *what, const char **text);

#endif
