#include "logs/ros/unpack.h"

#include "logs/recordings/recording.h"

#ifdef HAVE_LZ4
#include <lz4frame.h>
#endif
#ifdef HAVE_ZSTD
#include <zstd.h>
#endif

#define DAMAGED "is damaged: it does not unpack to the size that it states"
#define TOO_LARGE "unpacks to more than 64 MiB, which is the limit"
#define LACKING(name, package) \
    "is compressed with " name ", and this cbsa was built without it; install " package " and build again"

#ifdef HAVE_ZSTD
static const char *unpack_zstd(Bytes packed, uint8_t *out, size_t size)
{
    return ZSTD_decompress(out, size, packed.at, packed.size) == size ? NULL : DAMAGED;
}

static uint64_t size_in_zstd_frame(Bytes packed)
{
    const unsigned long long size = ZSTD_getFrameContentSize(packed.at, packed.size);
    return size == ZSTD_CONTENTSIZE_UNKNOWN || size == ZSTD_CONTENTSIZE_ERROR ? 0 : size;
}
#else
static const char *unpack_zstd(Bytes packed, const uint8_t *out, size_t size)
{
    (void)packed, (void)out, (void)size;
    return LACKING("zstd", "libzstd-dev");
}

static uint64_t size_in_zstd_frame(Bytes packed)
{
    (void)packed;
    return 0;
}
#endif

#ifdef HAVE_LZ4
static const char *unpack_lz4(Bytes packed, uint8_t *out, size_t size)
{
    LZ4F_dctx *context = NULL;
    if (LZ4F_isError(LZ4F_createDecompressionContext(&context, LZ4F_VERSION)))
        out_of_memory();
    size_t awaited = 0;
    for (bool moves = true; moves && packed.size > 0;) {
        size_t read = packed.size;
        size_t written = size;
        awaited = LZ4F_decompress(context, out, &written, packed.at, &read, NULL);
        moves = !LZ4F_isError(awaited) && read + written > 0;
        take_bytes(&packed, read);
        out += written;
        size -= written;
    }
    LZ4F_freeDecompressionContext(context);
    return awaited == 0 && size == 0 && packed.size == 0 ? NULL : DAMAGED;
}
#else
static const char *unpack_lz4(Bytes packed, const uint8_t *out, size_t size)
{
    (void)packed, (void)out, (void)size;
    return LACKING("lz4", "liblz4-dev");
}
#endif

const char *unpack_chunk(Bytes method, uint64_t size, Buffer *buffer, Bytes *bytes)
{
    if (method.size == 0)
        return size == bytes->size ? NULL : "is damaged: it states two sizes";
    if (!bytes_are(method, "zstd") && !bytes_are(method, "lz4"))
        return "is compressed with neither zstd nor lz4";
    if (size > MAX_RECORD_BYTES)
        return TOO_LARGE;
    const Bytes packed = *bytes;
    uint8_t *out = buffer_reserve(buffer, (size_t)size);
    *bytes = (Bytes){out, (size_t)size, false};
    return bytes_are(method, "zstd") ? unpack_zstd(packed, out, bytes->size)
                                     : unpack_lz4(packed, out, bytes->size);
}

const char *unpack_message(Buffer *buffer, Bytes *bytes)
{
    Bytes start = *bytes;
    if (!bytes_are(take_bytes(&start, 4), "\x28\xB5\x2F\xFD"))
        return NULL;
    return unpack_chunk((Bytes){(const uint8_t *)"zstd", 4, false}, size_in_zstd_frame(*bytes), buffer,
                        bytes);
}
