import { expect, it } from 'vitest';
import { cpuQuota } from '../../src/parallel/quota.ts';

const OWN = '/proc/self/cgroup';
const older = (group, quota) => ({
  [`/sys/fs/cgroup/cpu${group}/cpu.cfs_quota_us`]: `${quota}\n`,
  [`/sys/fs/cgroup/cpu${group}/cpu.cfs_period_us`]: '100000\n',
});

it.each([
  [Infinity, {}],
  [Infinity, { [OWN]: '0::/\n', '/sys/fs/cgroup/cpu.max': 'max 100000\n' }],
  [2, { [OWN]: '0::/\n', '/sys/fs/cgroup/cpu.max': '200000 100000\n' }],
  [1, { [OWN]: '0::/\n', '/sys/fs/cgroup/cpu.max': '25000 100000\n' }],
  [
    3,
    {
      [OWN]: '0::/a/b\n',
      '/sys/fs/cgroup/a/cpu.max': '250000 100000\n',
      '/sys/fs/cgroup/a/b/cpu.max': '800000 100000\n',
    },
  ],
  [Infinity, { [OWN]: '4:cpu,cpuacct:/\n', ...older('', -1) }],
  [4, { [OWN]: '5:cpuset:/x\n4:cpu,cpuacct:/job\n0::/\n', ...older('/job', 400000) }],
])('the quota is %d cores under %j', (cores, files) => {
  expect(cpuQuota((path) => files[path] ?? '')).toBe(cores);
});
