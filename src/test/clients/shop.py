"""A client of /v1/openapi.json."""

import sys
from datetime import date
from typing import List, Optional

import pydantic
import rowan
from rowan import models as m

client = rowan.ApiClient(rowan.Configuration(host=sys.argv[1]))
customers, orders, stock = rowan.CustomersApi(client), rowan.OrdersApi(client), rowan.StockApi(client)


def same(actual: object, expected: object) -> None:
    if actual != expected:
        raise AssertionError(f"expected {expected!r}, not {actual!r}")


ada = customers.customers_insert_rows(m.CustomersInsert(m.CustomersDraft(name="Ada", first_seen=date(2026, 1, 31))))
same((ada.id, ada.country, ada.first_seen), (1, "NZ", date(2026, 1, 31)))
drafts = [
    m.OrdersDraft(customer_id=1, total=10.5, state="paid", extra={"tags": ["a"]}),
    m.OrdersDraft(customer_id=1, total=20, wrap="box", weight=0.25),
    m.OrdersDraft(customer_id=1, total=30, state="paid", wrap=None, gift=True),
]
if pydantic.VERSION.startswith("1."):
    # Its generator cannot send a body that is a list.
    same([orders.orders_insert_rows(m.OrdersInsert(draft)).id for draft in drafts], [1, 2, 3])
else:
    same(orders.orders_insert_rows(m.OrdersInsert(drafts)).keys, [1, 2, 3])

paid = orders.orders_select_rows(
    where_state=["eq.paid"], where_total=["gte.10", "lt.100"], sort=["total"], order=["desc"], embed=["customer"]
)
same([(order.customer and order.customer.name, order.total) for order in paid.rows], [("Ada", 30), ("Ada", 10.5)])
same(paid.rows[1].extra, {"tags": ["a"]})

gifts = m.CustomersCondition(related="orders", where=m.OrdersCondition(column="gift", op="eq", value=True))
same([row.name for row in customers.customers_query_rows(customers_query=m.CustomersQuery(where=gifts)).rows], ["Ada"])

pages: List[List[int]] = []
after: Optional[str] = None
while after or not pages:
    page = orders.orders_select_rows(limit=2, after=after)
    pages.append([order.id for order in page.rows])
    after = page.next
same(pages, [[1, 2], [3]])

groups = orders.orders_aggregate_rows(group=["state"], sum=["total"], having_count=["gte.2"])
same([(row.group.state, row.count, row.sum and row.sum.total) for row in groups.rows], [("paid", 2, 40.5)])
buyer = orders.orders_aggregate_rows(group=["customer_id", "customer.name"]).rows[0].group
same((buyer.customer_id, buyer.customer_name), (1, "Ada"))

operations = [
    m.Operation(m.CustomersOperation(op="insert", table="customers", row=m.CustomersPatch(name="Bo"))),
    m.Operation(m.OrdersOperation(op="insert", table="orders", row=m.OrdersPatch(total=5), link=m.OrdersLinks(customer_id=0))),
    m.Operation(m.StockOperation(op="put", table="stock", row=m.StockPatch(shop="a/b", item=7, units=4))),
    m.Operation(m.StockOperation(op="patch", table="stock", key=["a/b", 7], increment=m.StockIncrements(units=-1))),
]
batch = rowan.RowsApi(client).batch(m.Batch(operations=operations))
same([result.status for result in batch.results], [201, 201, 201, 200])
same(stock.stock_patch_row("a/b", 7, increment_units=-2).units, 1)

same(stock.stock_import_file(b"shop,item,units\nc,1,4\nc,2,5\n").inserted, 2)
same(stock.stock_count_rows(where_shop=["eq.c"]).count, 2)


def mistakes() -> None:
    """Never called. With warn_unused_ignores, mypy fails on any of these lines that it accepts."""
    print(orders.orders_get_row(1).totl)  # type: ignore[attr-defined]
    m.CustomersDraft(name="Cy", contry="PE")  # type: ignore[call-arg]
    m.OrdersPatch(totl=1)  # type: ignore[call-arg]
