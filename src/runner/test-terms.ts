import { z } from "zod";
import { whyInvalid } from "../methods/apply-method.js";
import { likelihoodRatioTest } from "../methods/pooling/likelihood-ratio-test.js";
import { fitNested } from "../methods/pooling/nested-models.js";
import { waldTest } from "../methods/pooling/wald-test.js";
import { pf } from "../numerics/distributions.js";
import { type Diagnostic, distinctDiagnostics, InputError } from "../numerics/errors.js";
import { checkArguments } from "./arguments.js";
import { type Imputed, isImputed } from "./impute.js";
import { completeDfArgument } from "./pool-estimates.js";

export interface TermsOptions {
  /** The larger model: `lm`, `logistic`, `probit` or `cloglog`, as in `lm(y ~ x + g)`. */
  readonly model: string;
  /** The same model without the terms to test. Default: the intercept alone. */
  readonly against?: string;
  /** Wald (`D1`, the default) or likelihood ratio (`D3`). */
  readonly test?: "D1" | "D3";
  /** D1's complete-data degrees of freedom, which may be `Infinity`. Default: the residual ones. */
  readonly df?: number;
}

export interface TermsTest {
  readonly kind: "test";
  readonly test: "D1" | "D3";
  readonly model: string;
  readonly against: string;
  /** The coefficients that the hypothesis sets to zero. */
  readonly terms: readonly string[];
  /** Referred to an F distribution on `df` and `df2` degrees of freedom. */
  readonly statistic: number;
  readonly df: number;
  readonly df2: number;
  readonly pValue: number;
  /** The average relative increase in variance due to missing data. */
  readonly riv: number;
  readonly diagnostics: readonly Diagnostic[];
}

const termsOptions = z.strictObject({
  model: z.string(),
  against: z.string().optional(),
  test: z.enum(["D1", "D3"]).optional(),
  df: z.unknown().optional(),
});

/**
 * Tests several coefficients at once on multiply imputed data, by the Wald test of Li, Raghunathan
 * and Rubin (1991) or the likelihood-ratio test of Meng and Rubin (1992). Both assume that the
 * tested coefficients have about the same fraction of missing information.
 *
 * @example
 * testTerms(imputed, { model: "lm(y ~ x + group)", against: "lm(y ~ x)" }).pValue;
 */
export function testTerms(imputed: Imputed, options: TermsOptions): TermsTest {
  checkArguments("testTerms", termsOptions, options);
  const { test = "D1" } = options;
  if (!isImputed(imputed) || imputed.m < 2) {
    const remedy = "Pass the awaited result of impute, with m of 2 or more.";
    throw new InputError("testTerms", "It needs multiple imputations.", remedy);
  }
  const completeDf = completeDfArgument("testTerms", options.df);
  if (test === "D3" && completeDf !== undefined) {
    const reason = "D3 has no small-sample adjustment.";
    throw new InputError("option df of testTerms", reason, "Leave it out, or use D1.");
  }
  const survey = imputed.result.shape === "completed" ? imputed.result.survey : undefined;
  if (test === "D3" && survey) {
    throw new InputError(
      "option test of testTerms",
      "A likelihood ratio ignores the survey design.",
      "Use D1.",
    );
  }
  const models = fitNested(imputed, options.model, options.against, survey);
  const { full, reduced, tested } = models;
  const invalid = whyInvalid({ name: imputed.method, validFor: imputed.validFor }, full.estimand);
  if (invalid)
    throw new InputError("testTerms", invalid, "Impute by a method that is, such as chained.");
  const { statistic, df2, riv, diagnostics } =
    test === "D1"
      ? waldTest(models, completeDf ?? full.completeDf)
      : likelihoodRatioTest(imputed, models);
  const ofFits = [...full.fits, ...reduced.fits].flatMap((fit) => fit.diagnostics);
  return {
    kind: "test",
    test,
    model: full.estimand.text,
    against: reduced.estimand.text,
    terms: tested.map((k) => full.terms[k]),
    statistic,
    df: tested.length,
    df2,
    pValue: pf(statistic, tested.length, df2, true),
    riv,
    diagnostics: distinctDiagnostics([...imputed.diagnostics, ...ofFits, ...diagnostics]),
  };
}
