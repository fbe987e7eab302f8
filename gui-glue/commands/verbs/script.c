/* script: commands from a file. All lines are parsed before any runs, so that a slip in the last costs no long wait. */
#include "gui-glue/commands/verbs/verbs.h"
#include "plugin/io/words.h"
#include "plugin/objects/arrays.h"

enum { DEEPEST_NESTING = 16 };

typedef struct {
    lm_arguments arguments;
    size_t line;
} step;

typedef struct {
    LM_LIST(step) steps;
    LM_LIST(const char *) words; /* of the line being parsed */
} script;

/* Ends the word at *cursor with a NUL, in place, and moves past it. Quotes of either kind keep blanks, as in a shell,
 * but nothing is expanded and a backslash is itself. */
static lm_status cut_word(char **cursor, lm_job *job)
{
    char *from = *cursor, *to = from, quote = 0;
    for (; *from && (quote || !lm_is_blank(*from)); from++) {
        if (*from == quote)
            quote = 0;
        else if (!quote && (*from == '"' || *from == '\''))
            quote = *from;
        else
            *to++ = *from;
    }
    if (quote)
        return LM_FAIL(job, LM_BAD_INPUT, "a quote (%c) is not closed", quote);
    *cursor = lm_skip_blanks(from);
    *to = '\0';
    return LM_OK;
}

static lm_status parse_line(script *program, char *line, size_t number, lm_job *job)
{
    program->words.count = 0;
    while (*line && *line != '#') {
        const char *word = line;
        LM_TRY(cut_word(&line, job));
        if (program->words.count || strcmp(word, "lithomesh") != 0)
            LM_TRY(LM_PUSH(program->words, word, job));
    }
    if (!program->words.count)
        return LM_OK;
    LM_TRY(LM_PUSH(program->steps, (step){.line = number}, job));
    return lm_arguments_parse(program->words.count, program->words.items, &LM_LAST(program->steps)->arguments, job);
}

/* The script is an input, so wrong usage within it is bad input. */
static lm_status blame_line(const lm_call *call, lm_status status, size_t line)
{
    if (status != LM_OK)
        lm_job_prepend(call->job, "%s:%zu: ", call->settings->input, line);
    return status == LM_BAD_USAGE ? LM_BAD_INPUT : status;
}

static lm_status parse_lines(const lm_call *call, lm_input *input, script *program)
{
    for (;;) {
        char *line;
        LM_TRY(lm_input_line(input, &line));
        if (!line)
            return LM_OK;
        size_t number = lm_input_line_number(input);
        LM_TRY(blame_line(call, parse_line(program, line, number, call->job), number));
    }
}

static lm_status parse_and_run(const lm_call *call, script *program)
{
    lm_input *input;
    LM_TRY(lm_input_open(call->settings->input, &input, call->job));
    lm_status status = parse_lines(call, input, program);
    lm_input_close(input);
    for (size_t i = 0; status == LM_OK && i < program->steps.count; i++) {
        step *next = &program->steps.items[i];
        status = blame_line(call, lm_session_call(call->session, &next->arguments), next->line);
    }
    return status;
}

lm_status lm_run_script(lm_call *call)
{
    if (call->session->script_depth == DEEPEST_NESTING)
        return LM_FAIL(call->job, LM_BAD_INPUT, "scripts are nested %d deep; does %s run itself?", DEEPEST_NESTING,
                       call->settings->input);
    script program = {0};
    call->session->script_depth++;
    lm_status status = parse_and_run(call, &program);
    call->session->script_depth--;
    for (size_t i = 0; i < program.steps.count; i++)
        lm_arguments_release(&program.steps.items[i].arguments);
    free(program.steps.items);
    free(program.words.items);
    return status;
}
