// How many cores a container or a batch scheduler lets this process use. More
// threads than that only take turns, and each costs memory.

/** Returns a file's text, or undefined if it cannot be read. */
type ReadFile = (path: string) => string | undefined;

const CONTROL_GROUPS = "/sys/fs/cgroup";

/** The least of the cores visible, Linux's CPU quota and Slurm's allocation. */
export function allowedCores(
  visible: number,
  environment: Readonly<Record<string, string | undefined>>,
  read: ReadFile,
): number {
  const allocated =
    environment.SLURM_CPUS_PER_TASK ?? environment.SLURM_CPUS_ON_NODE;
  const limits = [Number(allocated), ...quotas(read)].filter((x) => x > 0);
  return Math.ceil(Math.min(visible, ...limits));
}

/**
 * The quota, in cores, of the process's control group and of each that contains
 * it. One that is not set is NaN or negative.
 */
function quotas(read: ReadFile): number[] {
  const memberships = (read("/proc/self/cgroup") ?? "").split("\n");
  return memberships.flatMap((line) => {
    const [, controllers, path] = /^\d+:([^:]*):(.*)$/.exec(line) ?? [];
    if (controllers === "") {
      return ancestors(CONTROL_GROUPS, path).map((folder) => {
        const [quota, period] = (read(`${folder}/cpu.max`) ?? "").split(" ");
        return Number(quota) / Number(period);
      });
    }
    // Version 1 of control groups has a tree for each controller.
    if (!controllers?.split(",").includes("cpu")) return [];
    return ancestors(`${CONTROL_GROUPS}/cpu`, path).map(
      (folder) =>
        Number(read(`${folder}/cpu.cfs_quota_us`)) /
        Number(read(`${folder}/cpu.cfs_period_us`)),
    );
  });
}

/** Every folder from `root` down to `path`. A container often mounts its own group as the root. */
function ancestors(root: string, path: string): string[] {
  const names = [root, ...path.split("/").filter(Boolean)];
  return names.map((_, depth) => names.slice(0, depth + 1).join("/"));
}
