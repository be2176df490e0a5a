// Linux lets a container see every core of its host, and limits its time on them instead.
import { readFileSync } from 'node:fs';

function readText(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

/** The cores' worth of time that this process's control group and those above it allow; infinite if unlimited. */
export function cpuQuota(read = readText): number {
  const [, own = ''] =
    /^(?:0:|\d+:(?:\w+,)*cpu(?:,\w+)*):(.*)$/m.exec(read('/proc/self/cgroup')) ?? [];
  const limits = own.split('/').flatMap((_, depth, names) => {
    const group = names.slice(0, depth + 1).join('/');
    const older = ['quota', 'period'].map((it) =>
      read(`/sys/fs/cgroup/cpu${group}/cpu.cfs_${it}_us`),
    );
    return [read(`/sys/fs/cgroup${group}/cpu.max`).split(' '), older];
  });
  const cores = limits.map(([quota, period]) => Math.ceil(Number(quota) / Number(period)));
  return Math.min(...cores.filter((count) => count > 0));
}
