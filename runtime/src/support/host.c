/* What this process may use of its machine, control groups considered. */

#include "tnc/host.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

enum { PATH_ROOM = 4096 };

static FILE *open_in(const char *folder, const char *name) {
  char path[2 * PATH_ROOM];
  snprintf(path, sizeof path, "%s/%s", folder, name);
  return fopen(path, "r");
}

/* The number in the given place after `key`, on the first line that starts with
   it. NaN if there is none, which fmin and fmax pass over. */
static double read_number(const char *folder, const char *name, const char *key,
                          int place) {
  FILE *file = open_in(folder, name);
  if (!file)
    return NAN;
  char line[256];
  bool found = false;
  while (!found && fgets(line, sizeof line, file))
    found = strncmp(line, key, strlen(key)) == 0;
  fclose(file);
  double number = NAN;
  char *end = line + strlen(key);
  for (; found && place >= 0; --place) {
    char *start = end;
    number = strtod(start, &end);
    found = end != start;
  }
  return found ? number : NAN;
}

/* The names that one version of control groups gives its memory files. */
typedef struct memory_files {
  const char *limit, *other_limit, *usage;
  /* The entries of memory.stat that count as used, but give way. */
  const char *caches[4];
} memory_files;

static const memory_files versions[] = {
    {"memory.limit_in_bytes",
     NULL,
     "memory.usage_in_bytes",
     {"total_active_file ", "total_inactive_file "}},
    /* Above memory.high, a process is slowed almost to a halt. */
    {"memory.max",
     "memory.high",
     "memory.current",
     {"active_file ", "inactive_file ", "slab_reclaimable "}}};

static void apply_memory(tnc_host_limits *limits, const char *group,
                         const memory_files *files) {
  double limit = read_number(group, files->limit, "", 0);
  if (files->other_limit)
    limit = fmin(limit, read_number(group, files->other_limit, "", 0));
  if (isnan(limit))
    return;
  double used = read_number(group, files->usage, "", 0);
  for (const char *const *cache = files->caches; *cache; ++cache)
    used -= fmax(0, read_number(group, "memory.stat", *cache, 0));
  limits->group_bytes = fmin(limits->group_bytes, limit);
  limits->available_bytes =
      fmin(limits->available_bytes, limit - fmax(0, used));
}

static double processors_in(const char *group) {
  double v1 = read_number(group, "cpu.cfs_quota_us", "", 0) /
              read_number(group, "cpu.cfs_period_us", "", 0);
  double v2 = read_number(group, "cpu.max", "", 0) /
              read_number(group, "cpu.max", "", 1);
  return v1 > 0 ? v1 : v2;
}

/* A group is bound by its ancestors. In a container, only the last of them may
   be visible. */
static void apply_group(tnc_host_limits *limits, const char *root,
                        const char *mount, const char *path) {
  for (const char *end = path + strlen(path); end;
       end = memrchr(path, '/', (size_t)(end - path))) {
    char group[PATH_ROOM];
    snprintf(group, sizeof group, "%s/sys/fs/cgroup/%s%.*s", root, mount,
             (int)(end - path), path);
    for (size_t i = 0; i < sizeof versions / sizeof *versions; ++i)
      apply_memory(limits, group, &versions[i]);
    limits->processors = fmin(limits->processors, processors_in(group));
  }
}

tnc_host_limits tnc_read_host_limits(const char *root) {
  double available = read_number(root, "proc/meminfo", "MemAvailable:", 0);
  tnc_host_limits limits = {fmin(INFINITY, 1024 * available), INFINITY,
                            INFINITY};
  FILE *groups = open_in(root, "proc/self/cgroup");
  if (!groups)
    return limits;
  /* Each line is hierarchy:controllers:path. */
  for (char line[PATH_ROOM / 2]; fgets(line, sizeof line, groups);) {
    line[strcspn(line, "\n")] = '\0';
    char *controllers = strchr(line, ':');
    char *path = controllers ? strchr(++controllers, ':') : NULL;
    if (!path)
      continue;
    *path++ = '\0';
    if (!*controllers || strstr(controllers, "memory") ||
        strstr(controllers, "cpu"))
      apply_group(&limits, root, controllers, path);
    /* The folder may name this pair in the other order. */
    if (strcmp(controllers, "cpu,cpuacct") == 0)
      apply_group(&limits, root, "cpuacct,cpu", path);
    if (strcmp(controllers, "cpuacct,cpu") == 0)
      apply_group(&limits, root, "cpu,cpuacct", path);
  }
  fclose(groups);
  limits.available_bytes = fmax(0, limits.available_bytes);
  return limits;
}

double tnc_measured_peak_bytes(void) {
  /* getrusage also counts the process that this one was forked from. */
  double peak = read_number("", "proc/self/status", "VmHWM:", 0);
  struct rusage usage;
  if (isnan(peak) && getrusage(RUSAGE_SELF, &usage) == 0)
    peak = (double)usage.ru_maxrss;
  return 1024 * peak;
}
