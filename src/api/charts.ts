export { saveChart, toSvg } from "../io/render-chart.js";
export type { Chart, ChartOptions, ChartSpec } from "../report/charts/chart.js";
export type { EstimatesChartOptions, TermChartOptions } from "../report/charts/estimates.js";
export type { ColumnChartOptions, MissingnessChartOptions } from "../report/charts/missingness.js";
export { toHtml } from "../report/html-table.js";
export type { Sensitivity, TippingPoint } from "../report/sensitivity-result.js";
export {
  distributionChart,
  estimatesChart,
  missingnessChart,
  missingRatesChart,
  sensitivityChart,
  traceChart,
  weightsChart,
} from "../runner/analysis-charts.js";
export { type SensitivityOptions, sensitivity } from "../runner/sensitivity.js";
export type { MetricChartOptions } from "../report/charts/metric.js";
export type { StudyChartOptions } from "../report/charts/selection.js";
export {
  biasChart,
  boxChart,
  coverageChart,
  powerChart,
  publishedChart,
  zipChart,
} from "../runner/study-charts.js";
