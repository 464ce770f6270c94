import { log1mExp } from "../elementary.js";

/** A number with its derivatives by the one or two parameters of a copula. */
export class Dual {
  readonly value: number;
  readonly first: number;
  readonly second: number;

  constructor(value: number, first: number = 0, second: number = 0) {
    this.value = value;
    this.first = first;
    this.second = second;
  }

  plus(other: Dual | number): Dual {
    if (typeof other === "number") return this.through(this.value + other, 1);
    return new Dual(this.value + other.value, this.first + other.first, this.second + other.second);
  }

  minus(other: Dual): Dual {
    return new Dual(this.value - other.value, this.first - other.first, this.second - other.second);
  }

  times(other: Dual | number): Dual {
    if (typeof other === "number") return this.through(this.value * other, other);
    return new Dual(
      this.value * other.value,
      this.first * other.value + this.value * other.first,
      this.second * other.value + this.value * other.second,
    );
  }

  negated(): Dual {
    return this.through(-this.value, -1);
  }

  inverse(): Dual {
    return this.through(1 / this.value, -1 / (this.value * this.value));
  }

  sqrt(): Dual {
    const root = Math.sqrt(this.value);
    return this.through(root, 0.5 / root);
  }

  log(): Dual {
    return this.through(Math.log(this.value), 1 / this.value);
  }

  /** log(1 − eˣ). */
  log1mExp(): Dual {
    return this.through(log1mExp(this.value), -1 / Math.expm1(-this.value));
  }

  /** The chain rule, for a function with this value and slope. */
  private through(value: number, slope: number): Dual {
    return new Dual(value, slope * this.first, slope * this.second);
  }
}
