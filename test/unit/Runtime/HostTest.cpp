//===- HostTest.cpp - Limits, read from a mock of /proc and /sys ----------===//

#include "Folder.h"

#include "tnc/host.h"

#include <cmath>

namespace {

class Host : public tnc::FolderTest {
protected:
  tnc_host_limits read() { return tnc_read_host_limits(folder.c_str()); }
};

TEST_F(Host, NothingKnown) {
  EXPECT_EQ(read().available_bytes, INFINITY);
  EXPECT_EQ(read().processors, INFINITY);
}

TEST_F(Host, UnlimitedGroupLeavesTheMachine) {
  write("proc/meminfo", "MemTotal: 900 kB\nMemAvailable:    100 kB\n");
  write("proc/self/cgroup", "0::/\n");
  write("sys/fs/cgroup/memory.max", "max\n");
  write("sys/fs/cgroup/cpu.max", "max 100000\n");
  EXPECT_EQ(read().available_bytes, 102400);
  EXPECT_EQ(read().group_bytes, INFINITY);
  EXPECT_EQ(read().processors, INFINITY);
}

TEST_F(Host, AncestorsBindAndCacheGivesWay) {
  write("proc/self/cgroup", "0::/job/step\n");
  write("sys/fs/cgroup/job/step/memory.max", "9000\n");
  write("sys/fs/cgroup/job/step/cpu.max", "250000 100000\n");
  write("sys/fs/cgroup/job/memory.max", "5000\n");
  write("sys/fs/cgroup/job/memory.current", "4000\n");
  write("sys/fs/cgroup/job/memory.stat",
        "anon 1000\ninactive_file 2000\nactive_file 500\n");
  EXPECT_EQ(read().available_bytes, 3500);
  EXPECT_EQ(read().group_bytes, 5000);
  EXPECT_EQ(read().processors, 2.5);
}

TEST_F(Host, FirstVersionInAContainer) {
  write("proc/self/cgroup", "4:memory:/hidden/id\n2:cpu,cpuacct:/a\n0::/\n");
  write("sys/fs/cgroup/memory/memory.limit_in_bytes", "8000\n");
  write("sys/fs/cgroup/memory/memory.usage_in_bytes", "3000\n");
  write("sys/fs/cgroup/memory/memory.stat",
        "inactive_file 7\ntotal_inactive_file 1000\n");
  for (std::string group : {"", "a/"}) {
    std::string files = "sys/fs/cgroup/cpu,cpuacct/" + group;
    write(files + "cpu.cfs_quota_us", group.empty() ? "300000\n" : "-1\n");
    write(files + "cpu.cfs_period_us", "100000\n");
  }
  EXPECT_EQ(read().available_bytes, 6000);
  EXPECT_EQ(read().group_bytes, 8000);
  EXPECT_EQ(read().processors, 3);
}

TEST_F(Host, HighMarkBindsAndSlabGivesWay) {
  write("proc/self/cgroup", "0::/job\n");
  write("sys/fs/cgroup/job/memory.max", "max\n");
  write("sys/fs/cgroup/job/memory.high", "5000\n");
  write("sys/fs/cgroup/job/memory.current", "4000\n");
  write("sys/fs/cgroup/job/memory.stat",
        "slab_unreclaimable 70\nslab_reclaimable 2000\nslab 2070\n");
  EXPECT_EQ(read().available_bytes, 3000);
  EXPECT_EQ(read().group_bytes, 5000);
  write("sys/fs/cgroup/job/memory.max", "4500\n");
  EXPECT_EQ(read().group_bytes, 4500);
}

TEST_F(Host, FirstVersionNamesItsControllersInEitherOrder) {
  for (auto [listed, mounted] : {std::pair("cpuacct,cpu", "cpu,cpuacct"),
                                 std::pair("cpu,cpuacct", "cpuacct,cpu")}) {
    write("proc/self/cgroup", std::string("2:") + listed + ":/" + listed);
    std::string files = std::string("sys/fs/cgroup/") + mounted + "/" + listed;
    write(files + "/cpu.cfs_quota_us", "300000\n");
    write(files + "/cpu.cfs_period_us", "100000\n");
    EXPECT_EQ(read().processors, 3) << listed;
  }
}

} // namespace
