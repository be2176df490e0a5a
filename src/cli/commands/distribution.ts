import type { Command } from 'commander';

export function addDistribution(_program: Command): void {}
