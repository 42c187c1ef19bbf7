// Prints the range of one column of a table on a web server. Nothing is stored, and other tables are not fetched.
//
//   node examples/remote-column.js URL TABLE COLUMN
//
// A token in the variable TOKEN is sent to the URL's own origin.
import { decode, open } from "sciconv";

const [url, tableName, columnName] = process.argv.slice(2);
if (!columnName) {
  console.error("usage: node remote-column.js URL TABLE COLUMN");
  process.exit(2);
}

const headers = process.env.TOKEN ? { Authorization: `Bearer ${process.env.TOKEN}` } : undefined;
const file = await open(url, { http: { headers } });
try {
  const table = file.table(tableName);
  const column = table.column(columnName);
  let [count, least, most] = [0, Infinity, -Infinity];
  for await (const { columns } of table.scan({ columns: [columnName] })) {
    for (const value of decode(column, columns.get(columnName))) {
      if (Number.isNaN(value)) continue;
      count++;
      if (value < least) least = value;
      if (value > most) most = value;
    }
  }
  console.log(`${columnName}: ${count} values from ${least} to ${most}`);
} finally {
  await file.close();
}
