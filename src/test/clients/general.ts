// A client of /openapi.yaml, which knows no table.
import createClient from "openapi-fetch";
import { ok, same } from "./expect.js";
import type { paths } from "./general-api.js";

declare const process: { argv: string[] };
const rowan = createClient<paths>({
  baseUrl: process.argv[2],
  // As the document has it. Without this, openapi-fetch writes every object as name[member]=value.
  querySerializer: { object: { style: "form", explode: true } },
});
const path = { table: "rain" };

await ok(
  rowan.POST("/v1/tables", {
    body: { name: "rain", key: ["town", "day"], columns: [{ name: "town", type: "text" }, { name: "day", type: "date" }] },
  }),
);
await ok(rowan.POST("/v1/tables/{table}/columns", { params: { path }, body: { name: "mm", type: "integer", default: 0 } }));
const file = "town,day,mm\nOslo,2026-01-01,4\nOslo,2026-01-02,9\nLima,2026-01-01,0\n";
await ok(rowan.POST("/v1/tables/{table}/import", { params: { path }, body: file, bodySerializer: (body) => body }));

const where = JSON.stringify({ column: "mm", op: "lt", value: 5 });
const dry = await ok(
  rowan.GET("/v1/tables/{table}/rows", { params: { path, query: { filters: { "where.town": "eq.Oslo" }, where } } }),
);
same(dry.rows?.map((row) => row.mm), [4]);

const wet = await ok(
  rowan.POST("/v1/tables/{table}/query", { params: { path }, body: { where: { column: "mm", op: "gt", value: 5 } } }),
);
same(wet.rows?.length, 1);

const row = await ok(
  rowan.PATCH("/v1/tables/{table}/rows/{key}/{key2}", {
    params: { path: { ...path, key: "Lima", key2: "2026-01-01" }, query: { increments: { "increment.mm": "2" } } },
  }),
);
same(row.mm, 2);

const csv = await ok(
  rowan.GET("/v1/tables/{table}/aggregate", { params: { path, query: { sum: ["mm"], format: "csv" } }, parseAs: "text" }),
);
same(csv, "count,sum.mm\r\n3,15\r\n");
