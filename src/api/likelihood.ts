export {
  defineLikelihood,
  type LikelihoodDefinition,
} from "../methods/likelihood/define-likelihood.js";
