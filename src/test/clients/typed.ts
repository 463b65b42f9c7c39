// A client of /v1/openapi.json.
import createClient from "openapi-fetch";
import { ok, same } from "./expect.js";
import type { components, operations, paths } from "./typed-api.js";

declare const process: { argv: string[] };
const rowan = createClient<paths>({ baseUrl: process.argv[2] });

const ada = await ok(rowan.POST("/v1/tables/customers/rows", { body: { name: "Ada", "first seen": "2026-01-31" } }));
same([ada.id, ada.country], [1, "NZ"]);
const many = await ok(
  rowan.POST("/v1/tables/orders/rows", {
    body: [
      { customer_id: 1, total: 10.5, state: "paid", extra: { tags: ["a"] } },
      { customer_id: 1, total: 20, wrap: "box", weight: 0.25 },
      { customer_id: 1, total: 30, state: "paid", wrap: null, gift: true },
    ],
  }),
);
same([many.inserted, many.keys], [3, [1, 2, 3]]);

const paid = await ok(
  rowan.GET("/v1/tables/orders/rows", {
    params: {
      query: {
        "where.state": ["eq.paid"],
        "where.total": ["gte.10", "lt.100"],
        "related.customer.first seen": ["is.notnull"],
        sort: ["total"],
        order: ["desc"],
        embed: ["customer"],
      },
    },
  }),
);
same(paid.rows.map((order) => `${order.customer?.name} ${order.total.toFixed(2)}`), ["Ada 30.00", "Ada 10.50"]);

const buyers = await ok(
  rowan.POST("/v1/tables/customers/query", {
    body: {
      where: { and: [{ related: "orders", where: { column: "gift", op: "eq", value: true } }] },
      embed: [{ relation: "orders", sort: ["total"], limit: 2 }],
    },
  }),
);
same(buyers.rows[0].orders?.map((order) => order.id), [1, 2]);

const pages: number[][] = [];
let after: string | undefined;
do {
  const page = await ok(rowan.GET("/v1/tables/orders/rows", { params: { query: { limit: 2, after } } }));
  pages.push(page.rows.map((order) => order.id));
  after = page.next ?? undefined;
} while (after);
same(pages, [[1, 2], [3]]);

const groups = await ok(
  rowan.GET("/v1/tables/orders/aggregate", {
    params: { query: { group: ["state"], sum: ["total"], "having.count": ["gte.2"], sort: ["sum.total"] } },
  }),
);
same(groups.rows.map((row) => [row.group.state, row.count, row.sum?.total]), [["paid", 2, 40.5]]);

const batch = await ok(
  rowan.POST("/v1/batch", {
    body: {
      operations: [
        { op: "insert", table: "customers", row: { name: "Bo" } },
        { op: "insert", table: "orders", row: { total: 5 }, link: { customer_id: 0 } },
        { op: "put", table: "stock", row: { shop: "a/b", item: 7, units: 3 } },
        { op: "patch", table: "stock", key: ["a/b", 7], increment: { units: -1 } },
      ],
    },
  }),
);
same(batch.results.map((result) => result.status), [201, 201, 201, 200]);

const path = { shop: "a/b", item: 7 };
const stock = "/v1/tables/stock/rows/{shop}/{item}";
same((await ok(rowan.PATCH(stock, { params: { path, query: { "increment.units": -2 } } }))).units, 0);
same((await rowan.PUT(stock, { params: { path }, body: { units: -1 } })).error?.code, "invalid_row");

const file = new Blob(["shop,item,units\nc,1,4\nc,2,5\n"]);
const imported = await ok(rowan.POST("/v1/tables/stock/import", { body: "", bodySerializer: () => file }));
same(imported.inserted, 2);
same((await ok(rowan.GET("/v1/tables/stock/count", { params: { query: { "where.shop": ["eq.c"] } } }))).count, 2);

// Never called. The compiler fails on any of these lines that it accepts.
export async function mistakes() {
  // @ts-expect-error
  paid.rows[0].totl;
  // @ts-expect-error
  await rowan.POST("/v1/tables/customers/rows", { body: { nmae: "Cy" } });
  // @ts-expect-error
  await rowan.POST("/v1/tables/orders/rows", { body: { customer_id: 1, total: 1, state: "payed" } });
  // @ts-expect-error
  await rowan.GET("/v1/tables/orders/rows", { params: { query: { "where.totl": ["gt.1"] } } });
  // @ts-expect-error
  await rowan.GET("/v1/tables/orders/rows", { params: { query: { sort: ["totl"] } } });
  // @ts-expect-error
  await rowan.GET("/v1/tables/orders/aggregate", { params: { query: { sum: ["state"] } } });
  // @ts-expect-error
  await rowan.POST("/v1/tables/orders/query", { body: { where: { column: "totl", op: "gt", value: 1 } } });
  // @ts-expect-error
  await rowan.POST("/v1/batch", { body: { operations: [{ op: "insert", table: "orders", row: { name: "Cy" } }] } });

  // openapi-fetch lets an unknown member pass beside known ones, unless the value has a type of its own.
  // @ts-expect-error
  ({ name: "Cy", contry: "PE" }) satisfies components["schemas"]["customers.Draft"];
  // @ts-expect-error
  ({ limit: 1, "where.totl": ["gt.1"] }) satisfies operations["orders.selectRows"]["parameters"]["query"];
}
