import type { Command } from 'commander';

export function addEnsemble(_program: Command): void {}
