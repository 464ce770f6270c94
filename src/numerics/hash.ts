function avalanche(word: number): number {
  let h = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  h = Math.imul(h ^ (h >>> 13), 0xc2b2ae35);
  return h ^ (h >>> 16);
}

/** 128 bits that stand for a sequence of texts. */
export type Hash = readonly [number, number, number, number];

export const EMPTY_HASH: Hash = [0x243f6a88, 0x13198a2e, 0x299f31d0, 0x082efa98];

/**
 * Absorbs one more text. Its length goes in first, so ("ab", "c") and ("a", "bc") differ. The
 * four lanes feed each other, so neighbouring texts share nothing. Not for cryptography.
 */
export function extendHash(hash: Hash, text: string): Hash {
  let [a, b, c, d] = hash;
  for (let i = -1; i <= text.length; i++) {
    const unit = i < 0 ? text.length : i < text.length ? text.charCodeAt(i) : -1;
    a = avalanche((a ^ unit) + d);
    b = avalanche(b + a + 0x9e3779b9);
    c = avalanche(c + b);
    d = avalanche(d + c);
  }
  return [a, b, c, d];
}
