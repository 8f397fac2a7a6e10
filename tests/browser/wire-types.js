// Writes the types of the program's own OpenAPI document to a file, to check the page against.

import { mkdir, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { startDesk } from "./support/programs.js";

function typeOf(schema) {
  const join = (schemas, sign) => `(${schemas.map(typeOf).join(sign)})`;
  if (schema.$ref) return schema.$ref.split("/").at(-1);
  if (schema.allOf) return join(schema.allOf, " & ");
  if (schema.oneOf) return join(schema.oneOf, " | ");
  if (schema.enum) return `(${schema.enum.map((value) => JSON.stringify(value)).join(" | ")})`;
  if (Array.isArray(schema.type)) {
    return join(
      schema.type.map((type) => ({ ...schema, type })),
      " | ",
    );
  }
  if (schema.type === "array") return `${typeOf(schema.items)}[]`;
  if (schema.type === "object") {
    const field = ([name, value]) =>
      `${name}${schema.required?.includes(name) ? "" : "?"}: ${typeOf(value)}`;
    return `{ ${Object.entries(schema.properties ?? {})
      .map(field)
      .join("; ")} }`;
  }
  return schema.type === "integer" ? "number" : (schema.type ?? "unknown");
}

const desk = await startDesk();
const { schemas } = (await desk.json("GET", "/openapi.json").finally(desk.stop)).components;
const types = Object.entries(schemas).map(([name, it]) => `export type ${name} = ${typeOf(it)};\n`);
types.push('export type List<Item> = Omit<List_Ticket, "items"> & { items: Item[] };\n');
await mkdir(dirname(process.argv[2]), { recursive: true });
await writeFile(process.argv[2], types.join(""));
