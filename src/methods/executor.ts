/** A pure function that can run on another thread: its input and output must be plain data. */
export interface Task<Input, Output> {
  /** Unique among all methods' tasks. */
  readonly name: string;
  run(input: Input): Output;
}

/** Runs a task on each input, perhaps in parallel. Outputs keep the order of the inputs. */
export interface Executor {
  readonly workers: number;
  map<Input, Output>(task: Task<Input, Output>, inputs: readonly Input[]): Promise<Output[]>;
}

export const IN_PROCESS: Executor = {
  workers: 1,
  map: async (task, inputs) => inputs.map((input) => task.run(input)),
};
