/* The command line's side of the host table: standard output, a progress line, and Ctrl-C. */
#ifndef LM_CLI_TERMINAL_H
#define LM_CLI_TERMINAL_H

#include <lithomesh/host.h>

typedef struct {
    bool drawn; /* a progress line is showing */
    double started, next_drawing;
} terminal;

/* Makes interrupts cancel the running command, and returns the table, which points to `screen`. */
lm_host terminal_open(terminal *screen);

/* Writes "label: text" on standard error. */
void terminal_complain(terminal *screen, const char *label, const char *text);

/* Clears the progress line. */
void terminal_clear(terminal *screen);

bool terminal_is_interrupted(void);

/* Ends the program by the signal that interrupted it, which tells a calling shell to stop its loop too. */
void terminal_pass_interrupt_on(void);

#endif
