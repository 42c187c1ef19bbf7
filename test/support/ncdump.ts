// The outline of a netCDF-4 file as `ncdump -h` prints it, and as we read it. Made-up dimensions show as "?".
import { run } from "./tools.ts";

export function ncdumpHeader(path) {
  const { stdout, status, stderr } = run("ncdump", ["-h", path]);
  if (status !== 0) throw new Error(stderr);
  const groups = [{ name: "", dimensions: [], variables: [], attributes: [] }];
  let owner = [];
  for (const line of stdout.replace(/phony_dim_\d+/g, "?").split("\n")) {
    const group = groups.at(-1);
    const [, name] = /^ *group: (.*) \{$/.exec(line) ?? [];
    const [, dimension, size, current] = /^ *\t([^\t?]\S*) = (\w+) ;(?: \/\/ \((\d+))?/.exec(line) ?? [];
    const [, variable, axes = ""] = /^ *\t\S+ (\S+?)(?:\((.*)\))? ;$/.exec(line) ?? [];
    const [, holder, attribute] = /^ *\t\t(?:\w+ )?([^\s:"]*) ?:((?:\\.|\S)+) = /.exec(line) ?? [];
    if (name) groups.push({ name, dimensions: [], variables: [], attributes: [] });
    else if (dimension) group.dimensions.push(`${dimension}=${current ? `${current}+` : size}`);
    else if (variable) {
      owner = [variable, axes];
      group.variables.push(owner);
    } else if (attribute) (holder ? owner : group.attributes).push(attribute.replace(/\\(.)/g, "$1"));
  }
  return groups;
}

/** Tables come after variables, as they do in the files that this is used on. */
export function headerOf(group) {
  const outline = ({ name, attributes }, dimensions) => [
    name,
    dimensions.map((it) => (it.anonymous ? "?" : it.name)).join(", "),
    ...attributes.keys(),
  ];
  const own = {
    name: group.name,
    dimensions: group.dimensions.flatMap(({ name, size, unlimited, anonymous }) =>
      anonymous ? [] : `${name}=${size}${unlimited ? "+" : ""}`,
    ),
    variables: [
      ...group.variables.map((it) => outline(it, it.dimensions)),
      ...group.tables.map((it) => outline(it, [it.rows])),
    ],
    attributes: [...group.attributes.keys()],
  };
  return [own, ...group.groups.flatMap(headerOf)];
}
