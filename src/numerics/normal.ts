const INVERSE_ROOT_TWO_PI = 0.3989422804014327;

/** The standard normal density. */
export function dnorm(x: number): number {
  return INVERSE_ROOT_TWO_PI * Math.exp(-0.5 * x * x);
}

/** Evaluates a polynomial whose coefficients run from the highest power down. */
function horner(coefficients: readonly number[], x: number): number {
  let sum = 0;
  for (let i = 0; i < coefficients.length; i++) sum = sum * x + coefficients[i];
  return sum;
}

// Rational approximations of Cody (1969) to the normal integral, on three ranges of |x|.
const CENTRE_TOP = [
  0.06568233791820745, 2.2352520354606837, 161.02823106855587, 1067.6894854603709,
  18154.98125334356,
];
const CENTRE_BOTTOM = [
  1, 47.202581904688245, 976.0985517377767, 10260.932208618979, 45507.78933502673,
];
const MIDDLE_TOP = [
  1.0765576773720192e-8, 0.39894151208813466, 8.883149794388377, 93.50665613217785,
  597.2702763948002, 2494.5375852903726, 6848.190450536283, 11602.65143764735, 9842.714838383978,
];
const MIDDLE_BOTTOM = [
  1, 22.266688044328117, 235.387901782625, 1519.3775994075547, 6485.558298266761,
  18615.571640885097, 34900.95272114598, 38912.00328609327, 19685.429676859992,
];
const FAR_TOP = [
  0.023073441764940174, 0.215898534057957, 0.12740116116024736, 0.022235277870649807,
  0.0014216191932278934, 2.9112874951168793e-5,
];
const FAR_BOTTOM = [
  1, 1.284260096144911, 0.4682382124808651, 0.06598813786892856, 0.0037823963320275824,
  7.297515550839662e-5,
];
const CENTRE_EDGE = 0.67448975;
const MIDDLE_EDGE = Math.sqrt(32);

/** P(Z > x) exp(x²/2) for x beyond the centre: it neither underflows nor cancels. */
function scaledTail(x: number): number {
  if (x <= MIDDLE_EDGE) return horner(MIDDLE_TOP, x) / horner(MIDDLE_BOTTOM, x);
  const s = 1 / (x * x);
  return (INVERSE_ROOT_TWO_PI - (s * horner(FAR_TOP, s)) / horner(FAR_BOTTOM, s)) / x;
}

/** P(Z ≤ x) for a standard normal Z, accurate in the lower tail; the upper is `pnorm(-x)`. */
export function pnorm(x: number): number {
  const size = Math.abs(x);
  if (size <= CENTRE_EDGE) {
    return 0.5 + (x * horner(CENTRE_TOP, x * x)) / horner(CENTRE_BOTTOM, x * x);
  }
  if (size > 40) return x < 0 ? 0 : 1;
  // The square of `coarse` is exact, which keeps exp(-x²/2) accurate far into the tail.
  const coarse = Math.trunc(size * 16) / 16;
  const rest = (size - coarse) * (size + coarse);
  const tail = Math.exp(-0.5 * coarse * coarse) * Math.exp(-0.5 * rest) * scaledTail(size);
  return x < 0 ? tail : 1 - tail;
}

/** log P(Z ≤ x), finite where the probability itself underflows. */
export function logPnorm(x: number): number {
  if (x < -CENTRE_EDGE) return -0.5 * x * x + Math.log(scaledTail(-x));
  return Math.log1p(-pnorm(-x));
}

/** The inverse Mills ratio, dnorm(x) / pnorm(x), finite for any x. */
export function inverseMills(x: number): number {
  return x < -CENTRE_EDGE ? INVERSE_ROOT_TWO_PI / scaledTail(-x) : dnorm(x) / pnorm(x);
}

// Rational approximations of Wichura (1988) to the normal quantile in the tails.
const TAIL_TOP = [
  7.745450142783414e-4, 0.022723844989269184, 0.2417807251774506, 1.2704582524523684,
  3.6478483247632045, 5.769497221460691, 4.630337846156546, 1.4234371107496835,
];
const TAIL_BOTTOM = [
  1.0507500716444169e-9, 5.475938084995345e-4, 0.015198666563616457, 0.14810397642748008,
  0.6897673349851, 1.6763848301838038, 2.053191626637759, 1,
];
const EXTREME_TOP = [
  2.0103343992922881e-7, 2.7115555687434876e-5, 0.0012426609473880784, 0.026532189526576124,
  0.29656057182850487, 1.7848265399172913, 5.463784911164114, 6.657904643501103,
];
const EXTREME_BOTTOM = [
  2.0442631033899397e-15, 1.421511758316446e-7, 1.8463183175100548e-5, 7.868691311456133e-4,
  0.014875361290850615, 0.1369298809227358, 0.599832206555888, 1,
];

/** The standard normal quantile (Wichura 1988). NaN outside [0, 1]. */
export function qnorm(p: number): number {
  const q = p - 0.5;
  if (Math.abs(q) <= 0.425) {
    // Written out, since every normal draw passes through here.
    const r = 0.180625 - q * q;
    let top = (2509.0809287301227 * r + 33430.57558358813) * r + 67265.7709270087;
    top = ((top * r + 45921.95393154987) * r + 13731.69376550946) * r + 1971.5909503065513;
    top = (top * r + 133.14166789178438) * r + 3.3871328727963665;
    let bottom = (5226.495278852854 * r + 28729.085735721943) * r + 39307.89580009271;
    bottom = ((bottom * r + 21213.794301586597) * r + 5394.196021424751) * r + 687.1870074920579;
    bottom = (bottom * r + 42.31333070160091) * r + 1;
    return (q * top) / bottom;
  }
  if (p === 0 || p === 1) return q * Infinity;
  const r = Math.sqrt(-Math.log(q < 0 ? p : 1 - p));
  const size =
    r <= 5
      ? horner(TAIL_TOP, r - 1.6) / horner(TAIL_BOTTOM, r - 1.6)
      : horner(EXTREME_TOP, r - 5) / horner(EXTREME_BOTTOM, r - 5);
  return q < 0 ? -size : size;
}
