#define _GNU_SOURCE

#include "unit.h"

#include "base/output.h"
#include "cli/cli.h"
#include "workers/quota.h"

#include <ftw.h>
#include <sched.h>
#include <stdlib.h>

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

/* `mount` has a %s for the folder that the files are in. */
static size_t cores_with(Arena *arena, const char *mount, const char *memberships, const OutputFile *limits)
{
    char folder[] = "/tmp/cbsa-quota-XXXXXX";
    assert_non_null(mkdtemp(folder));
    OutputFiles files = {0};
    const char *mounts = arena_format(arena, "22 1 8:1 / / rw - ext4 /dev/sda1 rw,cpu\n%s", mount);
    PUSH(arena, files, ((OutputFile){"mountinfo", arena_format(arena, mounts, folder)}));
    PUSH(arena, files, ((OutputFile){"cgroup", memberships}));
    for (; limits->name; limits++)
        PUSH(arena, files, *limits);
    assert_true(write_files(&(Diagnostics){.arena = arena}, folder, files));
    const size_t cores = cores_in_quota(folder);
    assert_int_equal(nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS), 0);
    return cores;
}

static void the_least_quota_of_any_enclosing_group_counts(void **arena)
{
    const char *mount = "30 22 0:26 / %s/a\\040b rw shared:4 - cgroup2 cgroup2 rw\n";
    const OutputFile limits[] = {{"a b/ci/cpu.max", "250000 100000\n"},
                                 {"a b/ci/job:1/cpu.max", "max 100000\n"},
                                 {"a b/ci/large/cpu.max", "800000 100000\n"},
                                 {"a b/ci/small/cpu.max", "1000 100000\n"},
                                 {0}};
    assert_int_equal(cores_with(*arena, mount, "0::/ci/job:1\n", limits), 3);
    assert_int_equal(cores_with(*arena, mount, "0::/ci/large\n", limits), 3);
    assert_int_equal(cores_with(*arena, mount, "1:name=systemd:/\n0::/ci/small\n", limits), 1);
    assert_int_equal(cores_with(*arena, mount, "0::/\n", limits), SIZE_MAX);
}

static void a_container_sees_only_its_own_group(void **arena)
{
    const char *first = "31 22 0:27 /docker/c1 %s/cpu ro - cgroup cgroup rw,cpu,cpuacct\n";
    const char *second = "30 22 0:26 / %s/all ro - cgroup2 cgroup rw\n";
    const OutputFile limits[] = {{"cpu/cpu.cfs_quota_us", "100000\n"},
                                 {"cpu/cpu.cfs_period_us", "50000\n"},
                                 {"all/cpu.max", "400000 100000\n"},
                                 {0}};
    assert_int_equal(cores_with(*arena, first, "3:cpuset:/\n2:cpu,cpuacct:/docker/c1\n", limits), 2);
    assert_int_equal(cores_with(*arena, first, "2:cpu,cpuacct:/docker/c12\n", limits), SIZE_MAX);
    assert_int_equal(cores_with(*arena, second, "0::/\n", limits), 4);
    assert_int_equal(cores_with(*arena, second, "0::/../other\n", limits), SIZE_MAX);
}

static void what_cannot_be_read_is_no_limit(void **arena)
{
    const char *mount = "31 22 0:27 / %s ro - cgroup cgroup rw,cpu\n - \nshort - cgroup2\n";
    const char *const pairs[][2] = {{"-1", "100000"}, {"5", "0"}, {"", ""}, {"nan", "1"}, {"1e300", "1"}};
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        const OutputFile limits[] = {
            {"cpu.cfs_quota_us", pairs[i][0]}, {"cpu.cfs_period_us", pairs[i][1]}, {0}};
        assert_int_equal(cores_with(*arena, mount, ":\n1:cpu:/\n", limits), SIZE_MAX);
    }
    assert_int_equal(cores_in_quota("/no/such/folder"), SIZE_MAX);
}

static void a_process_on_one_core_runs_one_solver(void **arena)
{
#ifdef USE_LINUX
    cpu_set_t before, one;
    CPU_ZERO(&one);
    CPU_SET((size_t)sched_getcpu(), &one);
    assert_int_equal(sched_getaffinity(0, sizeof before, &before), 0);
    assert_int_equal(sched_setaffinity(0, sizeof one, &one), 0);
    ProveOptions options;
    read_prove_options(&(Invocation){.diagnostics = &(Diagnostics){.arena = *arena}}, &options);
    assert_int_equal(sched_setaffinity(0, sizeof before, &before), 0);
    assert_int_equal(options.workers, 1);
#else
    (void)arena;
    skip();
#endif
}

RUN_TESTS("workers", TEST(the_least_quota_of_any_enclosing_group_counts),
          TEST(a_container_sees_only_its_own_group), TEST(what_cannot_be_read_is_no_limit),
          TEST(a_process_on_one_core_runs_one_solver))
