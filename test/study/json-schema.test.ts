import { readFileSync } from "node:fs";
import Ajv from "ajv";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { filesUnder } from "../../src/runner/files.js";
import { studyJsonSchema } from "../../src/study/json-schema.js";
import { ROOT } from "../cli/lacuna.js";
import { edited } from "./small-study.js";

const validate = new Ajv({ strict: false }).compile(JSON.parse(JSON.stringify(studyJsonSchema())));
const accepts = (text) => validate(parse(text, { merge: true }));

test.each(filesUnder(`${ROOT}studies`, /\.yaml$/))("an editor accepts %s", (file) => {
  expect(
    accepts(readFileSync(`${ROOT}studies/${file}`, "utf8")),
    JSON.stringify(validate.errors),
  ).toBe(true);
});

test("an editor knows each method's options, and that a factor may stand for one", () => {
  expect(accepts(edited(["response: x", "link: $mechanism"]))).toBe(true);
  expect(accepts(edited(["response: x", "link: logistic"]))).toBe(false);
  expect(accepts(edited(["response: x", "respons: x"]))).toBe(false);
  expect(accepts(edited(["seed", "sead"]))).toBe(false);
});
