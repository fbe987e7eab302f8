#include "gui-glue/commands/session/arguments.h"

#include "plugin/io/number.h"
#include "plugin/objects/names.h"

#include <limits.h>
#include <math.h>
#include <string.h>

static lm_status read_count(const char *text, int *count, lm_job *job)
{
    int64_t value = 0;
    const char *end = lm_parse_integer(text, &value);
    if (!end || *end || value < 1 || value > INT_MAX)
        return LM_FAIL(job, LM_BAD_USAGE, "must be a whole number from 1 up, not \"%s\"", text);
    *count = (int)value;
    return LM_OK;
}

static lm_status read_length(const char *text, double *length, lm_job *job)
{
    const char *end = lm_parse_double(text, length);
    if (!end || *end || !isfinite(*length) || *length <= 0)
        return LM_FAIL(job, LM_BAD_USAGE, "must be a positive number, such as 50 or 0.5, not \"%s\"", text);
    return LM_OK;
}

static lm_status read_choice(const char *text, const char *choices, int *choice, lm_job *job)
{
    *choice = 0;
    for (const char *word = choices; *word; ++*choice) {
        size_t length = strcspn(word, "|");
        if (strlen(text) == length && strncmp(text, word, length) == 0)
            return LM_OK;
        word += length + (word[length] == '|');
    }
    return LM_FAIL(job, LM_BAD_USAGE, "must be one of %s, not \"%s\"", choices, text);
}

static lm_status append_name(lm_name_list *list, const char *text, lm_job *job)
{
    const char **items = realloc((void *)list->items, (list->count + 1) * sizeof *items);
    if (!items)
        return LM_OUT_OF_MEMORY(job);
    items[list->count++] = text;
    list->items = items;
    return LM_OK;
}

static void *value_of(lm_arguments *arguments, const lm_parameter *parameter)
{
    return (char *)&arguments->settings + parameter->offset;
}

static lm_status store(const lm_argument *argument, const char *text, void *value, lm_job *job)
{
    if (!text) {
        *(bool *)value = true;
        return LM_OK;
    }
    if (!*text)
        return LM_FAIL(job, LM_BAD_USAGE, "is empty");
    if (argument->type == LM_ARGUMENT_COUNT)
        return read_count(text, value, job);
    if (argument->type == LM_ARGUMENT_LENGTH || argument->type == LM_ARGUMENT_NUMBER)
        return read_length(text, value, job);
    if (argument->type == LM_ARGUMENT_CHOICE)
        return read_choice(text, argument->value, value, job);
    if (argument->type != LM_ARGUMENT_NAME && *text == '@' && !(argument->flags & LM_IN_MEMORY))
        return LM_FAIL(job, LM_BAD_USAGE, "cannot be an object in memory; for a file of that name, write ./%s", text);
    if (argument->flags & LM_REPEATED)
        return append_name(value, text, job);
    *(const char **)value = text;
    return LM_OK;
}

bool lm_arguments_have(const lm_arguments *arguments, const lm_parameter *parameter)
{
    for (size_t i = 0; i < arguments->given.count; i++)
        if (arguments->given.items[i].parameter == parameter)
            return true;
    return false;
}

lm_status lm_arguments_set(lm_arguments *arguments, const lm_parameter *parameter, const char *text, lm_job *job)
{
    if (!(parameter->argument.flags & LM_REPEATED) && lm_arguments_have(arguments, parameter))
        return LM_FAIL(job, LM_BAD_USAGE, "is given twice");
    LM_TRY(LM_PUSH(arguments->given, ((lm_given){parameter, NULL}), job));
    char **copy = &arguments->given.items[arguments->given.count - 1].text;
    LM_TRY(lm_name_set(copy, text, job));
    return store(&parameter->argument, *copy, value_of(arguments, parameter), job);
}

void lm_arguments_release(lm_arguments *arguments)
{
    for (size_t i = 0; i < arguments->given.count; i++) {
        const lm_given *given = &arguments->given.items[i];
        if (given->parameter->argument.flags & LM_REPEATED) {
            lm_name_list *list = value_of(arguments, given->parameter);
            free((void *)list->items);
            list->items = NULL;
        }
        free(given->text);
    }
    free(arguments->given.items);
    *arguments = (lm_arguments){0};
}

/* ---- Words ---- */

enum { OPTION_SIZE = 64 };

/* As lm_arguments_set, with `label` at the head of any complaint. */
static lm_status set_labelled(lm_arguments *arguments, const lm_parameter *parameter, const char *label,
                              const char *text, lm_job *job)
{
    lm_status status = lm_arguments_set(arguments, parameter, text, job);
    if (status == LM_BAD_USAGE)
        lm_job_prepend(job, "%s ", label);
    return status;
}

/* `option` is "--name" or "-n". */
static lm_status find_option(const lm_verb *verb, const char *option, const lm_parameter **found, lm_job *job)
{
    const char *name = option + strspn(option, "-");
    bool is_long = name == option + 2;
    lm_suggestion suggestion = {.wanted = name};
    for (size_t i = 0; (*found = lm_parameter_at(verb->parameters, i)); i++) {
        const lm_argument *argument = &(*found)->argument;
        if (argument->flags & LM_POSITIONAL)
            continue;
        if (is_long ? strcmp(name, argument->name) == 0 : name[0] && name[0] == argument->letter && !name[1])
            return LM_OK;
        lm_suggestion_offer(&suggestion, argument->name);
    }
    lm_job_say(job, "%s has no option %s", verb->command.name, option);
    if (suggestion.nearest)
        lm_job_append(job, "; did you mean --%s?", suggestion.nearest);
    return LM_BAD_USAGE;
}

/* Takes "--name", "--name=value" or "--name value". *next is the word after the option, or NULL; it is set to NULL if
 * it served as the value. */
static lm_status take_option(lm_arguments *arguments, const char *word, const char **next, lm_job *job)
{
    char option[OPTION_SIZE] = "";
    size_t length = strcspn(word, "=");
    memcpy(option, word, length < OPTION_SIZE ? length : OPTION_SIZE - 1);
    const lm_parameter *parameter;
    LM_TRY(find_option(arguments->verb, option, &parameter, job));

    const char *text = word[length] ? word + length + 1 : NULL;
    if (parameter->argument.type == LM_ARGUMENT_FLAG) {
        if (text)
            return LM_FAIL(job, LM_BAD_USAGE, "%s takes no value", option);
    } else if (!text) {
        if (!*next || strncmp(*next, "--", 2) == 0)
            return LM_FAIL(job, LM_BAD_USAGE, "%s needs a value: %s %s", option, option, parameter->argument.value);
        text = *next;
        *next = NULL;
    }
    return set_labelled(arguments, parameter, option, text, job);
}

/* Leaves in `operands` the words that are not options. All after "--" are such words. */
static lm_status take_options(lm_arguments *arguments, size_t count, const char *const *words, lm_name_list *operands,
                              lm_job *job)
{
    bool ended = false;
    for (size_t i = 1; i < count; i++) {
        if (ended || words[i][0] != '-' || !words[i][1]) {
            LM_TRY(append_name(operands, words[i], job));
        } else if (strcmp(words[i], "--") == 0) {
            ended = true;
        } else {
            const char *next = i + 1 < count ? words[i + 1] : NULL;
            LM_TRY(take_option(arguments, words[i], &next, job));
            i += !next;
        }
    }
    return LM_OK;
}

/* Each required place gets a word. The spare words go to the optional and repeated places, in order. */
static lm_status place_operands(lm_arguments *arguments, lm_name_list operands, lm_job *job)
{
    const lm_parameter *parameter;
    size_t spare = operands.count, at = 0;
    for (size_t i = 0; (parameter = lm_parameter_at(arguments->verb->parameters, i)); i++)
        if (spare && (parameter->argument.flags & LM_POSITIONAL) && (parameter->argument.flags & LM_REQUIRED))
            spare--;

    for (size_t i = 0; (parameter = lm_parameter_at(arguments->verb->parameters, i)); i++) {
        unsigned flags = parameter->argument.flags;
        if (!(flags & LM_POSITIONAL))
            continue;
        size_t least = flags & LM_REQUIRED ? 1 : 0, extra = flags & LM_REPEATED ? spare : !least && spare;
        spare -= extra;
        for (size_t end = at + least + extra; at < end && at < operands.count; at++)
            LM_TRY(set_labelled(arguments, parameter, parameter->argument.value, operands.items[at], job));
    }
    if (at < operands.count)
        return LM_FAIL(job, LM_BAD_USAGE, "\"%s\" is one word too many for %s", operands.items[at],
                       arguments->verb->command.name);
    return LM_OK;
}

static lm_status check_required(const lm_arguments *arguments, lm_job *job)
{
    const lm_command *command = &arguments->verb->command;
    const lm_parameter *parameter;
    for (size_t i = 0; (parameter = lm_parameter_at(arguments->verb->parameters, i)); i++) {
        const lm_argument *argument = &parameter->argument;
        if (!(argument->flags & LM_REQUIRED) || lm_arguments_have(arguments, parameter))
            continue;
        lm_job_say(job, "%s needs ", command->name);
        if (argument->letter)
            lm_job_append(job, "-%c ", argument->letter);
        else if (!(argument->flags & LM_POSITIONAL))
            lm_job_append(job, "--%s ", argument->name);
        lm_job_append(job, "%s, as in: lithomesh %s", argument->value, command->example);
        return LM_BAD_USAGE;
    }
    return LM_OK;
}

lm_status lm_arguments_parse(size_t count, const char *const *words, lm_arguments *arguments, lm_job *job)
{
    LM_TRY(lm_verb_find(count ? words[0] : "", &arguments->verb, job));
    lm_name_list operands = {0};
    lm_status status = take_options(arguments, count, words, &operands, job);
    if (status == LM_OK)
        status = place_operands(arguments, operands, job);
    free((void *)operands.items);
    return status == LM_OK ? check_required(arguments, job) : status;
}
