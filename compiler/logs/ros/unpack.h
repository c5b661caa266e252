/* zstd and lz4, in a build that has them. */
#ifndef CBSA_LOGS_ROS_UNPACK_H
#define CBSA_LOGS_ROS_UNPACK_H

#include "logs/recordings/bytes.h"

/* Each returns what is wrong, as the end of a sentence about the data, or NULL. No more than
   MAX_RECORD_BYTES come out; they lie in `buffer`, and `*bytes` becomes them. */
const char *unpack_chunk(Bytes method, uint64_t size, Buffer *buffer, Bytes *bytes);
/* rosbag2 may pack each message alone. Any other is left as it is. */
const char *unpack_message(Buffer *buffer, Bytes *bytes);

#endif
