// Prints each project's time and the slowest tests from the CTRF reports in a folder. It fails if no test ran.
import fs from "node:fs";
import path from "node:path";
import process from "node:process";

/** @typedef {{ name: string, status: string, duration: number }} Test */

const [folder, seconds] = process.argv.slice(2);
/** @type {{ project: string, summary: { start: number, stop: number }, tests: Test[] }[]} */
const reports = fs
  .readdirSync(folder)
  .filter((file) => file.endsWith(".json"))
  .map((file) => ({ project: path.parse(file).name, ...JSON.parse(fs.readFileSync(path.join(folder, file), "utf8")).results }));
const all = reports.flatMap((report) => report.tests);

/** @param {number} milliseconds @param {string} what */
const print = (milliseconds, what) => console.log(`${(milliseconds / 1000).toFixed(0).padStart(5)} s  ${what}`);

/** @param {Test[]} tests */
const counts = (tests) =>
  ["passed", "failed", "skipped"].map((status) => `${tests.filter((test) => test.status === status).length} ${status}`).join(", ");

console.log("\nThe slowest tests, each sharing the processor with the others:");
for (const test of all.toSorted((a, b) => b.duration - a.duration).slice(0, 10)) print(test.duration, test.name.slice(0, 170));
console.log("\nThe projects, side by side:");
for (const { project, summary, tests } of reports) print(summary.stop - summary.start, `${project}: ${counts(tests)}`);
console.log(`\n${counts(all)}, in ${seconds} s with the build`);
process.exitCode = all.length > 0 ? 0 : 1;
