import ts from "typescript";
import { writeAtomically } from "./output.js";

/** With these in each entry, a program needs neither the DOM's types nor Node's. They merge with either. */
const HOST_TYPES = `declare global {
    interface AbortSignal {}
    interface HTMLElement {}
    interface URL {}
    namespace WebAssembly { interface Memory {} }
}
`;

/** Writes the declarations of the entries; false if they have type errors. */
export function writeDeclarations(entries: string[], outDir: string): boolean {
  const { config } = ts.readConfigFile("tsconfig.json", ts.sys.readFile);
  const { options, fileNames } = ts.parseJsonConfigFileContent(
    config,
    ts.sys,
    process.cwd(),
    { noEmit: false, declaration: true, emitDeclarationOnly: true, outDir },
  );
  const host = ts.createCompilerHost(options);
  const ambient = fileNames.filter((name) => name.endsWith(".d.ts"));
  const program = ts.createProgram([...entries, ...ambient], options, host);
  program.emit(undefined, (path, text) => {
    const isEntry = entries.some((entry) =>
      path.endsWith(entry.replace(/ts$/, "d.ts")),
    );
    writeAtomically(path, isEntry ? text + HOST_TYPES : text);
  });
  const problems = ts.getPreEmitDiagnostics(program);
  process.stderr.write(ts.formatDiagnostics(problems, host));
  return problems.length === 0;
}
