export const STUDY = `lacuna: 1
seed: 7
replications: 40
factors:
  n: [50, 100]
  mechanism:
    MCAR:
      p: 0.6
    MAR:
      p: expit(0.5 + x)
data:
  size: n
  variables:
    x: normal(0, 1)
    y: 1 + x + normal(0, 1)
missingness:
  y:
    observed: p
estimands:
  mu:
    of: mean(y)
    truth: 1
methods:
  CC: { use: complete-case }
  IPW: { use: propensity, response: x }
`;

/** The study with pieces of its text replaced; each must be there. */
export function edited(...pairs) {
  return pairs.reduce((text, [before, after]) => {
    if (!text.includes(before)) throw new Error(`The study has no "${before}".`);
    return text.replace(before, () => after);
  }, STUDY);
}
