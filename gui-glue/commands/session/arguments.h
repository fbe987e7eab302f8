/* The arguments of one command, from its words and from a case file. */
#ifndef LM_SESSION_ARGUMENTS_H
#define LM_SESSION_ARGUMENTS_H

#include "gui-glue/commands/list.h"
#include "neutralfile/case/case.h"

typedef struct {
    const lm_parameter *parameter;
    char *text; /* NULL for a flag */
} lm_given;

/* Starts as all zeros. */
typedef struct {
    const lm_verb *verb;
    lm_settings settings; /* its texts are those of `given` */
    LM_LIST(lm_given) given;
} lm_arguments;

/* The first word names the command. The caller releases `arguments`, also after a failure. */
lm_status lm_arguments_parse(size_t count, const char *const *words, lm_arguments *arguments, lm_job *job);
void lm_arguments_release(lm_arguments *arguments);

bool lm_arguments_have(const lm_arguments *arguments, const lm_parameter *parameter);

/* Checks one value against its parameter's type, and stores it. */
lm_status lm_arguments_set(lm_arguments *arguments, const lm_parameter *parameter, const char *text, lm_job *job);

/* Takes those attributes of the case's <mesh> that the words did not give. `model` is the case's, or else empty. */
lm_status lm_arguments_add_case(lm_arguments *arguments, const lm_case *study, const lm_collection *model, lm_job *job);

#endif
