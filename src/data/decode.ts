import { InputError } from "../errors.js";
import type { Note } from "../note.js";

export function startsWith(bytes: Uint8Array, signature: string): boolean {
  return [...signature].every((mark, i) => bytes[i] === mark.charCodeAt(0));
}

const SAVE_AGAIN = "Save the table as UTF-8 CSV or as xlsx.";

/**
 * A file's text, without a byte-order mark, in which each line ends in "\n".
 * A "\r" before that is trimmed with its cell, which saves copying the text.
 */
export function decode(
  bytes: Uint8Array,
  encoding: string | undefined,
  notes: Note[],
): string {
  const declared = markedEncoding(bytes) ?? encoding;
  const label = declared ?? unmarkedEncoding(bytes);
  let text = decodeAs(bytes, label);
  if (text === undefined && (declared !== undefined || label !== "utf-8")) {
    throw new InputError(`The file is not valid ${label} text. ${SAVE_AGAIN}`);
  }
  if (text === undefined) {
    refuseDamagedUtf8(bytes);
    text = decodeAs(bytes, "windows-1252") ?? "";
    const message =
      "The file is not UTF-8 and was read as Windows-1252. If accented letters look wrong, give --encoding.";
    notes.push({ code: "encoding", message });
  }
  if (text.includes("\0")) {
    throw new InputError(`The file is not text. ${SAVE_AGAIN}`);
  }
  // DOS programs end a file with Ctrl-Z.
  if (text.endsWith("\x1A")) text = text.slice(0, -1);
  return text.replace(/^\uFEFF+/, "").replace(/\r(?!\n)/g, "\n");
}

/**
 * Refuses text that is mostly valid UTF-8, since reading it as Windows-1252
 * would garble every accent.
 */
function refuseDamagedUtf8(bytes: Uint8Array): void {
  const text = new TextDecoder().decode(bytes);
  let balance = 0;
  for (const [character] of text.matchAll(/[\u0080-\uFFFF]/g)) {
    balance += character === "\uFFFD" ? -1 : 1;
  }
  if (balance < 0) return;
  const line = text.slice(0, text.indexOf("\uFFFD")).split(/\r\n?|\n/).length;
  throw new InputError(
    `The file seems to be UTF-8, but line ${line} is not. Correct that line, or give --encoding.`,
  );
}

function markedEncoding(bytes: Uint8Array): string | undefined {
  if (startsWith(bytes, "\xEF\xBB\xBF")) return "utf-8";
  if (startsWith(bytes, "\xFF\xFE")) return "utf-16le";
  if (startsWith(bytes, "\xFE\xFF")) return "utf-16be";
  return undefined;
}

/** In UTF-16, digits and delimiters have a zero in every other byte. */
function unmarkedEncoding(bytes: Uint8Array): string {
  const start = bytes.subarray(0, 1024);
  const zeros = [0, 0];
  start.forEach((byte, i) => (zeros[i % 2] += Number(byte === 0)));
  if (Math.max(...zeros) <= start.length / 8) return "utf-8";
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

/** The text, or undefined where the bytes are not valid in that encoding. */
function decodeAs(bytes: Uint8Array, label: string): string | undefined {
  const decoder = openDecoder(label, true);
  try {
    return decoder(bytes);
  } catch {
    return undefined;
  }
}

type Decoder = (bytes: Uint8Array) => string;

/**
 * Decodes the many short texts of a binary file. Without a label, each is UTF-8
 * if it can be, and otherwise Windows-1252.
 */
export function decoderFor(label: string | undefined): Decoder {
  const decoder = openDecoder(label ?? "utf-8", false);
  if (label) return decoder;
  const fallback = openDecoder("windows-1252", false);
  return (bytes) => {
    const text = decoder(bytes);
    // A text that was cut to its width may end within a character.
    const isUtf8 = !text.includes("\uFFFD") || /[^\0-\x7F\uFFFD]/.test(text);
    return isUtf8 ? text : fallback(bytes);
  };
}

function openDecoder(label: string, fatal: boolean): Decoder {
  try {
    const decoder = new TextDecoder(label, { fatal });
    // Unless it streams, Node 20 reads Windows-1252 as Latin-1, losing € and š.
    const stream = decoder.encoding === "windows-1252";
    return (bytes) => decoder.decode(bytes, { stream });
  } catch {
    throw new InputError(
      `--encoding "${label}" is not known. Examples are utf-8, windows-1250, macintosh and shift_jis.`,
    );
  }
}
