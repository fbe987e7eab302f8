/* The bytes of a file or of a block of memory, unzipped if they are gzip. */
#ifndef LM_IO_STREAM_H
#define LM_IO_STREAM_H

#include "mesher/base/memory.h"

typedef struct lm_stream lm_stream;

/* Messages leave naming the file to the caller, who closes the stream, also after a failure. */
lm_status lm_stream_open(const char *path, lm_stream **stream, lm_job *job);
lm_status lm_stream_open_memory(const void *bytes, size_t size, lm_stream **stream, lm_job *job);
void lm_stream_close(lm_stream *stream);

/* Gives fewer bytes than `size` only at the end. */
lm_status lm_stream_read(lm_stream *stream, void *bytes, size_t size, size_t *given, lm_job *job);

#endif
