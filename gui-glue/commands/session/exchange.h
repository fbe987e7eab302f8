/* Models from the host and solids to it, as arrays in memory. */
#ifndef LM_SESSION_EXCHANGE_H
#define LM_SESSION_EXCHANGE_H

#include "plugin/objects/collection.h"

#include <lithomesh/host.h>

/* Appends the host's model of that name, if it has one. */
lm_status lm_ask_host(const lm_host *host, const char *name, lm_collection *model, bool *found, lm_job *job);

lm_status lm_offer_host(const lm_host *host, const char *name, const lm_msolid *solid, lm_job *job);

#endif
