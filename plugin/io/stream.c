#include "plugin/io/stream.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <zlib.h>

enum { CHUNK = 64 << 10 };

/* Real data shrinks about fivefold, and deflate reaches 1032. Small files are not held to the ratio. */
enum { MOST_EXPANSION = 200, FREE_EXPANSION = 256 << 20 };

struct lm_stream {
    FILE *file;
    const unsigned char *memory;
    size_t size, taken, given; /* size is 0 for a pipe */
    bool zipped, inside_member;
    z_stream zip; /* next_in and avail_in tell what is left of the chunk, zipped or not */
    unsigned char chunk[CHUNK];
};

static lm_status next_chunk(lm_stream *stream, lm_job *job)
{
    size_t count;
    if (stream->file) {
        count = fread(stream->chunk, 1, CHUNK, stream->file);
        if (ferror(stream->file))
            return LM_FAIL(job, errno == EISDIR ? LM_BAD_INPUT : LM_SYSTEM, "cannot read it: %s", strerror(errno));
        stream->zip.next_in = stream->chunk;
    } else {
        count = stream->size - stream->taken < CHUNK ? stream->size - stream->taken : CHUNK;
        stream->zip.next_in = count ? stream->memory + stream->taken : stream->chunk;
    }
    stream->zip.avail_in = (uInt)count;
    stream->taken += count;
    return LM_OK;
}

static lm_status start(lm_stream *stream, lm_job *job)
{
    LM_TRY(next_chunk(stream, job));
    if (stream->zip.avail_in < 2 || stream->zip.next_in[0] != 0x1f || stream->zip.next_in[1] != 0x8b)
        return LM_OK;
    if (inflateInit2(&stream->zip, 16 + MAX_WBITS) != Z_OK)
        return LM_OUT_OF_MEMORY(job);
    stream->zipped = true;
    return LM_OK;
}

lm_status lm_stream_open(const char *path, lm_stream **stream, lm_job *job)
{
    LM_TRY(LM_NEW_ZEROS(*stream, 1, job));
    (*stream)->file = fopen(path, "rbe");
    if (!(*stream)->file)
        return LM_FAIL(job, LM_BAD_INPUT, "cannot open it: %s", strerror(errno));
    struct stat about;
    if (fstat(fileno((*stream)->file), &about) == 0 && S_ISREG(about.st_mode))
        (*stream)->size = (size_t)about.st_size;
    return start(*stream, job);
}

lm_status lm_stream_open_memory(const void *bytes, size_t size, lm_stream **stream, lm_job *job)
{
    LM_TRY(LM_NEW_ZEROS(*stream, 1, job));
    (*stream)->memory = bytes;
    (*stream)->size = size;
    return start(*stream, job);
}

void lm_stream_close(lm_stream *stream)
{
    if (stream && stream->zipped)
        inflateEnd(&stream->zip);
    if (stream && stream->file)
        fclose(stream->file);
    free(stream);
}

static void copy_some(z_stream *zip)
{
    uInt count = zip->avail_in < zip->avail_out ? zip->avail_in : zip->avail_out;
    memcpy(zip->next_out, zip->next_in, count);
    zip->next_in += count;
    zip->avail_in -= count;
    zip->next_out += count;
    zip->avail_out -= count;
}

/* A gzip file may hold several members, and zeros after them. */
static lm_status inflate_some(lm_stream *stream, lm_job *job)
{
    z_stream *zip = &stream->zip;
    if (!stream->inside_member && *zip->next_in == 0) {
        zip->next_in++;
        zip->avail_in--;
        return LM_OK;
    }
    int outcome = inflate(zip, Z_NO_FLUSH);
    stream->inside_member = outcome != Z_STREAM_END;
    if (outcome == Z_STREAM_END)
        outcome = inflateReset(zip);
    if (outcome == Z_MEM_ERROR)
        return LM_OUT_OF_MEMORY(job);
    if (outcome != Z_OK)
        return LM_FAIL(job, LM_BAD_INPUT, "the gzip data is damaged (%s); copy the file again",
                       zip->msg ? zip->msg : "no reason given");
    return LM_OK;
}

lm_status lm_stream_read(lm_stream *stream, void *bytes, size_t size, size_t *given, lm_job *job)
{
    z_stream *zip = &stream->zip;
    zip->next_out = bytes;
    zip->avail_out = (uInt)size;
    while (zip->avail_out) {
        if (!zip->avail_in)
            LM_TRY(next_chunk(stream, job));
        if (!zip->avail_in && stream->inside_member)
            return LM_FAIL(job, LM_BAD_INPUT, "the gzip data is cut off; copy the file again");
        if (!zip->avail_in)
            break;
        if (stream->zipped)
            LM_TRY(inflate_some(stream, job));
        else
            copy_some(zip);
    }
    *given = size - zip->avail_out;
    stream->given += *given;
    if (stream->given > FREE_EXPANSION && stream->given / MOST_EXPANSION > stream->taken)
        return LM_FAIL(job, LM_BAD_INPUT, "the gzip data expands past the limit of %d times; unzip it first",
                       MOST_EXPANSION);
    return lm_progress(job, "reading", stream->taken < stream->size ? (double)stream->taken / (double)stream->size : 1);
}
