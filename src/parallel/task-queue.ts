/** Hands out a job's tasks, and passes on their results in order. */
export class TaskQueue<Result> {
  private taken = 0;
  private collected = 0;
  /** Results that wait for an earlier one. */
  private readonly early = new Map<number, Result>();
  /** How far each running task has come. */
  private readonly shares = new Map<number, number>();
  private readonly waiting: (() => void)[] = [];

  constructor(
    private readonly tasks: number,
    private readonly collect: (result: Result, task: number) => void,
  ) {}

  /** How many tasks nobody has taken. */
  get left(): number {
    return this.tasks - this.taken;
  }

  /** How many results are held back. */
  get backlog(): number {
    return this.early.size;
  }

  get share(): number {
    let done = this.collected + this.early.size;
    for (const share of this.shares.values()) done += share;
    return done / this.tasks;
  }

  take(): number {
    return this.taken++;
  }

  note(task: number, share: number): void {
    this.shares.set(task, share);
  }

  finish(task: number, result: Result): void {
    this.shares.delete(task);
    this.early.set(task, result);
    for (; this.early.has(this.collected); this.collected++) {
      this.collect(this.early.get(this.collected) as Result, this.collected);
      this.early.delete(this.collected);
    }
    for (const wake of this.waiting.splice(0)) wake();
  }

  /** Resolves when another task finishes. */
  nextFinish(): Promise<void> {
    return new Promise((resolve) => this.waiting.push(resolve));
  }
}
