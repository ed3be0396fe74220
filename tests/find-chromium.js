// Prints the path of a Chromium for the browser tests. An installed one goes first, and a headless shell before a full browser,
// since it opens pages much sooner. On Linux x64 with none installed, it is a pinned headless build from npm.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import process from "node:process";
import zlib from "node:zlib";

const macChrome = "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome";
const folder = path.resolve(import.meta.dirname, "../artifacts/chromium");
const launcher = path.join(folder, "launch");

/** Unpacks the Linux build that an npm package carries, with the libraries and the font that it needs. */
function install() {
  fs.mkdirSync(folder, { recursive: true });
  const options = ["--prefix", folder, "--no-save", "--ignore-scripts", "--no-audit", "--no-fund", "--loglevel=error"];
  execFileSync("npm", ["install", "@sparticuz/chromium@158.0.1", ...options], { stdio: ["ignore", "ignore", "inherit"] });

  const unpack = (name) => zlib.brotliDecompressSync(fs.readFileSync(path.join(folder, "node_modules/@sparticuz/chromium/bin", name)));
  fs.writeFileSync(path.join(folder, "chromium"), unpack("chromium.br"), { mode: 0o755 });
  for (const name of ["al2023.tar.br", "swiftshader.tar.br", "fonts.tar.br"])
    execFileSync("tar", ["-x", "-C", folder], { input: unpack(name) });

  fs.writeFileSync(path.join(folder, "fonts.conf"), '<fontconfig><dir prefix="relative">fonts</dir><dir>/usr/share/fonts</dir></fontconfig>\n');
  const script = '#!/bin/sh\nhere=$(dirname "$0")\nLD_LIBRARY_PATH="$here/lib" FONTCONFIG_PATH="$here" exec "$here/chromium" "$@"\n';
  fs.writeFileSync(launcher, script, { mode: 0o755 });
}

/** @returns {string | undefined} */
function pinned() {
  if (process.platform !== "linux" || process.arch !== "x64") return undefined;
  try {
    if (!fs.existsSync(launcher)) install();
    execFileSync(launcher, ["--version"], { stdio: "ignore" });
    return launcher;
  } catch (failure) {
    process.stderr.write(`The Chromium from npm cannot be used: ${failure}\n`);
    return undefined;
  }
}

/** @returns {string | undefined} */
function installed() {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  const names = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "chrome.exe"];
  return [...names.flatMap((name) => folders.map((each) => path.join(each, name))), macChrome].find(fs.existsSync);
}

const found = installed() ?? pinned();
if (found) {
  process.stdout.write(found);
} else {
  process.stderr.write("The browser tests need Chromium or Chrome. Install one, or set CHROMIUM to its program.\n");
  process.exit(1);
}
