#include "gui-glue/cli/terminal.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

/* Short work shows no progress at all. */
static const double QUIET_SECONDS = 0.3, REDRAW_SECONDS = 0.1;

static volatile sig_atomic_t interrupt;

static void die_of(int number)
{
    signal(number, SIG_DFL);
    raise(number);
}

/* The first interrupt cancels, so that unfinished files are removed. Another ends the program at once, unless it comes
 * within a second or two: `timeout`, for one, sends its signal twice. */
static void note_interrupt(int number)
{
    static time_t first;
    if (!interrupt)
        first = time(NULL);
    else if (time(NULL) > first + 1)
        die_of(number);
    interrupt = number;
}

bool terminal_is_interrupted(void)
{
    return interrupt != 0;
}

void terminal_pass_interrupt_on(void)
{
    die_of(interrupt);
}

static void catch_signals(void)
{
    static const int interrupts[] = {SIGINT, SIGTERM, SIGHUP};
    struct sigaction cancel = {.sa_handler = note_interrupt}, before;
    sigfillset(&cancel.sa_mask);
    for (size_t i = 0; i < sizeof interrupts / sizeof *interrupts; i++)
        if (sigaction(interrupts[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN) /* as under nohup */
            sigaction(interrupts[i], &cancel, NULL);

    /* A closed pipe and a limit on file size then become failed writes. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

static double clock_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* Names come from files, so control characters in them must not reach the terminal. */
static void put_printable(const char *text, size_t most, FILE *stream)
{
    for (size_t i = 0; text[i] && i < most; i++) {
        unsigned char c = text[i];
        fputc((c < ' ' && c != '\n' && c != '\t') || c == 0x7f ? '?' : c, stream);
    }
}

void terminal_clear(terminal *screen)
{
    if (screen->drawn)
        fputs("\r\033[K", stderr);
    fflush(stderr);
    screen->drawn = false;
}

void terminal_complain(terminal *screen, const char *label, const char *text)
{
    terminal_clear(screen);
    fprintf(stderr, "%s: ", label);
    put_printable(text, SIZE_MAX, stderr);
    fputc('\n', stderr);
}

static void show_text(void *context, lm_log_kind kind, const char *text)
{
    if (kind == LM_LOG_WARNING) {
        terminal_complain(context, "warning", text);
        return;
    }
    terminal_clear(context);
    put_printable(text, SIZE_MAX, stdout);
    putchar('\n');
    fflush(stdout);
}

static void show_progress(void *context, const char *stage, double fraction)
{
    static const char bar[] = "####################";
    enum { BAR_WIDTH = sizeof bar - 1, STAGE_WIDTH = 40 };
    terminal *screen = context;
    double now = clock_seconds();
    if (now < screen->next_drawing)
        return;
    screen->next_drawing = now + REDRAW_SECONDS;
    screen->drawn = true;
    double done = fraction > 1 ? 1 : fraction > 0 ? fraction : 0;
    fprintf(stderr, "\r%4.0f s [%-*.*s] %3.0f%% ", now - screen->started, BAR_WIDTH, (int)(done * BAR_WIDTH), bar,
            100 * done);
    put_printable(stage, STAGE_WIDTH, stderr);
    fputs("\033[K", stderr);
    fflush(stderr);
}

static bool is_cancelled(void *context)
{
    (void)context;
    return terminal_is_interrupted();
}

lm_host terminal_open(terminal *screen)
{
    catch_signals();
    setvbuf(stderr, NULL, _IOLBF, BUFSIZ);
    const char *kind = getenv("TERM");
    bool interactive = isatty(STDERR_FILENO) && !(kind && strcmp(kind, "dumb") == 0);
    double now = clock_seconds();
    *screen = (terminal){.started = now, .next_drawing = now + QUIET_SECONDS};
    return (lm_host){.version = LM_HOST_VERSION,
                     .context = screen,
                     .log = show_text,
                     .progress = interactive ? show_progress : NULL,
                     .cancelled = is_cancelled};
}
