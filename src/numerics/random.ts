import seedrandom from "seedrandom";
import { EMPTY_HASH, extendHash, type Hash } from "./hash.js";
import { qnorm } from "./normal.js";

/**
 * A reproducible stream of random numbers, identified by a key. Streams with different keys are
 * independent, and `child` depends on the key alone, never on how much was drawn before.
 *
 * @example
 * const chain = RandomStream.from(2026).child("chain", 1);
 * chain.normal();
 */
export class RandomStream {
  /** Plain data from which another thread can rebuild this stream with `new RandomStream(key)`. */
  readonly key: Hash;
  private source: (() => number) | undefined;

  constructor(key: Hash) {
    this.key = key;
  }

  static from(...parts: readonly (string | number)[]): RandomStream {
    return new RandomStream(EMPTY_HASH).child(...parts);
  }

  child(...parts: readonly (string | number)[]): RandomStream {
    let key = this.key;
    for (const part of parts) key = extendHash(key, String(part));
    return new RandomStream(key);
  }

  /** Uniform on the open interval (0, 1), with 53 random bits. */
  uniform(): number {
    // xor4096 is seeded from a hash because seedrandom's fast generators correlate on similar seeds.
    this.source ??= seedrandom.xor4096(
      String.fromCharCode(...this.key.flatMap((word) => [word >>> 16, word & 0xffff])),
    ).double;
    return this.source();
  }

  /** Standard normal, by inversion: one uniform gives one draw. */
  normal(): number {
    return qnorm(this.uniform());
  }

  /** A whole number from 0 to `count` − 1. */
  index(count: number): number {
    return Math.floor(this.uniform() * count);
  }
}
