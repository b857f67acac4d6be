import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Bundle } from "./output.js";

const PACKAGE_FOLDER = /^.*node_modules\/(@[^/]+\/)?[^/]+/;
/** read-excel-file holds a copy of saxen, without its licence. */
const COPIED_PACKAGE = /read-excel-file\/modules\/(saxen)/;

/** The licences of the packages in some bundles, which must be distributed with them. */
export function bundledLicences(bundles: Pick<Bundle, "metafile">[]): string {
  const folders = bundles
    .flatMap(({ metafile }) => Object.keys(metafile.inputs))
    .filter((input) => !input.startsWith("(disabled)"))
    .map((input) => input.replace(COPIED_PACKAGE, "$1"))
    .flatMap((input) => PACKAGE_FOLDER.exec(input)?.[0] ?? []);
  return [...new Set(folders)].sort().map(licence).join("\n\n");
}

function licence(folder: string): string {
  const read = (file: string): string =>
    readFileSync(join(folder, file), "utf8");
  const { name, version, license } = JSON.parse(read("package.json"));
  const files = readdirSync(folder).filter((file) => /^licen[cs]e/i.test(file));
  return [`# ${name} ${version} (${license})`, ...files.map(read)].join("\n\n");
}
