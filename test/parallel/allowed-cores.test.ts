import { expect, it } from "vitest";
import { allowedCores } from "../../src/parallel/allowed-cores.js";

const unified = (files) => ({ "/proc/self/cgroup": "0::/jobs/7\n", ...files });
const byController = (quota) => ({
  "/proc/self/cgroup": "4:cpuset:/docker/a1\n3:cpu,cpuacct:/docker/a1\n0::/\n",
  "/sys/fs/cgroup/cpu/cpu.cfs_quota_us": `${quota}\n`,
  "/sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000\n",
});

it.each([
  ["no control groups", {}, {}, 16],
  [
    "no quota",
    unified({ "/sys/fs/cgroup/jobs/7/cpu.max": "max 100000\n" }),
    {},
    16,
  ],
  [
    "a quota",
    unified({ "/sys/fs/cgroup/jobs/7/cpu.max": "400000 100000\n" }),
    {},
    4,
  ],
  [
    "a parent's quota",
    unified({ "/sys/fs/cgroup/jobs/cpu.max": "150000 100000\n" }),
    {},
    2,
  ],
  [
    "part of a core",
    unified({ "/sys/fs/cgroup/cpu.max": "20000 100000\n" }),
    {},
    1,
  ],
  ["a quota of version 1", byController(300000), {}, 3],
  ["no quota in version 1", byController(-1), {}, 16],
  [
    "a Slurm task",
    {},
    { SLURM_CPUS_PER_TASK: "5", SLURM_CPUS_ON_NODE: "10" },
    5,
  ],
  ["a Slurm job", {}, { SLURM_CPUS_ON_NODE: "10" }, 10],
  ["more than there are", {}, { SLURM_CPUS_PER_TASK: "64" }, 16],
  ["an unreadable allocation", {}, { SLURM_CPUS_PER_TASK: "" }, 16],
])("of 16 cores, with %s", (_, files, environment, expected) => {
  expect(allowedCores(16, environment, (path) => files[path])).toBe(expected);
});
