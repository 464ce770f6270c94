// What passes between the main thread and the workers: plain data only.

export interface TaskRequest {
  readonly kind: "task";
  readonly name: string;
  readonly input: unknown;
}

export type Request = TaskRequest;

export interface SentError {
  readonly name: string;
  readonly message: string;
  readonly stack?: string;
  readonly place: string;
  readonly reason: string;
  readonly remedy: string;
}

export type Reply = { readonly value: unknown } | { readonly error: SentError };
