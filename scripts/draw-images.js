// Redraws the figures in docs/images/ from the study beside them. Run `npm run build` first.
import { fileURLToPath } from "node:url";
import { runStudy, saveChart } from "../dist/index.js";

const image = (name) => fileURLToPath(new URL(`../docs/images/${name}`, import.meta.url));

const { figures } = await runStudy(image("mechanisms.yaml"), { out: false });
for (const figure of figures) await saveChart(figure, image(`${figure.name}.svg`));
