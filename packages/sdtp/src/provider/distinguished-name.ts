// Subjects of certificates, in the spellings that Node, OpenSSL and RFC 4514 give them.

/** The relative names in order, each with its `TYPE=value` pairs sorted. */
type Name = readonly (readonly string[])[];

const ALIASES: Readonly<Record<string, string>> = { E: "EMAILADDRESS", EMAIL: "EMAILADDRESS", S: "ST" };

/** A type, a value that is quoted or ends at a separator, and that separator. */
const WITH_COMMAS = / *([\w.-]+) *= *(?:"((?:\\.|[^\\"])*)"|((?:\\.|[^\\,+\n])*?)) *([,+\n]|$)/gsy;

/** In `/O=Archive/CN=host/name`, a slash separates only if a type follows. */
const WITH_SLASHES = /([\w.-]+)=()((?:\\.|[^\\])*?)([/+](?=[\w.-]+=)|$)/gsy;

/** Hex escapes are the bytes of UTF-8. */
function withoutEscapes(value: string): string {
  return value.replace(/((?:\\x?[\da-f]{2})+)|\\(.)/gis, (_match, hex?: string, char?: string) =>
    hex ? Buffer.from(hex.replace(/\\x?/gi, ""), "hex").toString() : (char ?? ""),
  );
}

function parse(written: string): Name | undefined {
  const whole = written.replace(/^\s*subject\s*[=:]\s*/i, "");
  const [text, pattern] = whole.startsWith("/") ? [whole.slice(1), WITH_SLASHES] : [whole, WITH_COMMAS];
  const name: string[][] = [[]];
  for (const [, given, quoted, plain, separator] of text.matchAll(pattern)) {
    const type = given.toUpperCase();
    name[name.length - 1].push(`${ALIASES[type] ?? type}=${withoutEscapes(quoted || (plain ?? ""))}`);
    if (separator === "") return name.map((pairs) => pairs.sort());
    if (separator !== "+") name.push([]);
  }
  return undefined;
}

/** Equal for two spellings of one name. RFC 4514 lists the parts backwards and OpenSSL forwards, so both count. */
export function keyOfName(written: string): string | undefined {
  const name = parse(written);
  return name && [JSON.stringify(name), JSON.stringify(name.toReversed())].sort()[0];
}

/** Node's subject, a part to a line, as RFC 4514 writes it. */
export function toRfc4514(subject: string): string {
  return subject.split("\n").reverse().join(",");
}
