export { display } from "../notebook/display.js";
