import seedrandom from "seedrandom";
import { EMPTY_HASH, extendHash, type Hash } from "./hash.js";
import { qnorm } from "./normal.js";

function toNormals(draws: Float64Array): Float64Array {
  for (let i = 0; i < draws.length; i++) draws[i] = qnorm(draws[i]);
  return draws;
}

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
    const next = this.source ?? this.start();
    // The bits of seedrandom's `double`, put together here because integers pass between
    // functions without allocation.
    const draw = ((next() >>> 11) + (next() >>> 0) * 2 ** -32) * 2 ** -21;
    return draw > 0 ? draw : this.uniform();
  }

  /** The next `count` uniform draws. */
  uniforms(count: number): Float64Array {
    const draws = new Float64Array(count);
    for (let i = 0; i < count; i++) draws[i] = this.uniform();
    return draws;
  }

  /** Fills `into` with uniform draws of 32 bits, as R's are, at a fraction of the cost of 53. */
  fillCoarse(into: Float64Array): void {
    const next = this.source ?? this.start();
    for (let i = 0; i < into.length; i++) into[i] = next() * 2 ** -32 + (0.5 + 2 ** -33);
  }

  /** Fills the start of `into` with 32 random bits each, as many as R puts in a uniform draw. */
  bits(into: Int32Array, count: number): void {
    const next = this.source ?? this.start();
    for (let i = 0; i < count; i++) into[i] = next();
  }

  /** The next `count` normal draws, faster than one at a time. */
  normals(count: number): Float64Array {
    return toNormals(this.uniforms(count));
  }

  /** Standard normal, by inversion: one uniform gives one draw. */
  normal(): number {
    return qnorm(this.uniform());
  }

  /** A whole number from 0 to `count` − 1. */
  index(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  private start(): () => number {
    // xor4096 is seeded from a hash because seedrandom's fast generators correlate on similar seeds.
    const [a, b, c, d] = this.key;
    const seed = String.fromCharCode(a >>> 16, a, b >>> 16, b, c >>> 16, c, d >>> 16, d);
    this.source = seedrandom.xor4096(seed).int32;
    return this.source;
  }
}
