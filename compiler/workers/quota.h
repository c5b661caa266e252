/* The CPU quota that Linux's control groups, of version 1 or 2, give a process. */
#ifndef CBSA_WORKERS_QUOTA_H
#define CBSA_WORKERS_QUOTA_H

#include <stddef.h>

/* In cores, rounded up; SIZE_MAX if none can be read. `process_folder` has `cgroup` and `mountinfo`. */
size_t cores_in_quota(const char *process_folder);

#endif
