package dev.rowan.http.route;

import static dev.rowan.http.Shop.CUSTOMERS;
import static dev.rowan.http.Shop.ITEMS;
import static dev.rowan.http.Shop.ORDERS;
import static dev.rowan.http.Shop.lines;
import static dev.rowan.http.Shop.load;
import static dev.rowan.http.Shop.refer;
import static dev.rowan.http.Shop.where;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.engine.Command;
import dev.rowan.engine.Edit;
import dev.rowan.engine.RowChange;
import dev.rowan.engine.View;
import dev.rowan.http.Answer;
import dev.rowan.http.Shop;
import dev.rowan.http.TestServer;
import dev.rowan.query.Joined;
import dev.rowan.query.Selection;
import dev.rowan.query.Sort;
import dev.rowan.query.condition.Condition;
import dev.rowan.table.Table;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class RelatedRowsTest {
    @RegisterExtension
    final TestServer rowan = new TestServer();

    @BeforeEach
    void openShop() {
        Shop.open(rowan);
    }

    @Test
    void aRowGainsItsRelatedRowsAndLosesItsTag() {
        String tag = rowan.get(ORDERS + "/rows/1").header("ETag");
        Answer order = rowan.get(
                        ORDERS + "/rows/1?select=at&embed=customer,items&embed=items.product", "If-None-Match", tag)
                .is(
                        200,
                        "{'at':30,'customer':{'id':1,'country':'NO'},'items':["
                                + "{'order_id':1,'sku':'rye','qty':5,'product':{'id':'rye','kind':'food','price':5}},"
                                + "{'order_id':1,'sku':'tea','qty':1,'product':{'id':'tea','kind':'drink','price':3}}]}");

        assertThat(order.header("ETag")).isNull();
        rowan.get(ORDERS + "/rows/9?embed=items").isProblem(404, "not_found");
        rowan.get(ORDERS + "/rows?where.id=gte.3&select=id&embed=customer&embed=items&format=ndjson")
                .is(200, "{'id':3,'customer':null,'items':[]}\n{'id':4,'customer':{'id':2,'country':'CL'},'items':[]}");
    }

    @Test
    void aPostedEmbedIsAppliedForEachRow() {
        rowan.post(CUSTOMERS + "/query", """
                {'select':['id'],'embed':[{'limit':1,'sort':['at'],'select':['id'],'relation':'orders','embed':[
                  {'relation':'items','sort':['product.price'],'order':['desc'],'select':['sku']},
                  {'relation':'customer','select':['id'],'where':{'column':'country','op':'eq','value':'CL'}}]}]}""")
                .is(
                        200,
                        "{'rows':[{'id':1,'orders':[{'id':1,'items':[{'sku':'rye'},{'sku':'tea'}],'customer':null}]},"
                                + "{'id':2,'orders':[{'id':2,'items':[{'sku':'tea'},{'sku':'oat'}],'customer':{'id':2}}]},"
                                + "{'id':3,'orders':[]}],'next':null}");
    }

    @Test
    void aBadQuestionIsToldWhy() {
        refused("?embed=custmer", "did you mean 'customer'", "it has customer, items");
        refused("?embed=items.product.items.order", "3 levels");
        refused("?embed=items&format=csv", "JSON and NDJSON");
        refused("?related.items=eq.1", "names no column");
        refused("?related.items.qty=eq.x", "'related.items.qty'");
        refused("?related.items.order.items.order.id=eq.1", "more than 3");
        refused("?sort=items.qty", "many rows");
        refused("?sort=customer.cuntry", "did you mean 'country'");
        refused("?select=customer.country", "no column");
        refused("?" + where("{'related':'items','column':'qty'}"), "no other member");
        refused("?" + where("{'where':{'related':'items'}}"), "no other member");
        for (String embed : List.of(
                "{}",
                "{'relation':'items','after':'x'}",
                "{'relation':'items','limit':0}",
                "[]",
                "{'relation':'items'},{'relation':'items'}")) {
            rowan.post(ORDERS + "/query", "{'embed':[" + embed + "]}").isProblem(400, "bad_parameter", "'embed'");
        }
    }

    @Test
    void aColumnOfThatVeryNameComesBeforeAPath() {
        rowan.post(ORDERS + "/columns", "{'name':'customer.country','type':'text','default':'same'}")
                .is(201);

        assertThat(rowan.get(ORDERS + "/rows?sort=customer.country").each("/rows", "id"))
                .containsExactly("1", "2", "3", "4");
        rowan.get(ITEMS + "/aggregate?group=order.customer.country")
                .has("/rows/0/group", "{'order.customer.country':'same'}");
    }

    @Test
    void anyResultOfAnAggregateMayBeOfAReferredColumn() {
        rowan.get(ITEMS + "/aggregate?group=order.customer.country&group=order.at&bucket.order.at=25&sum=product.price"
                        + "&having.max.product.price=gte.3&sort=min.order.id&order=desc&format=csv")
                .is(200, "order.customer.country,order.at,count,sum.product.price\r\nCL,0,2,5\r\nNO,25,2,8");
    }

    @Test
    void aClaimKeepsItsReferredSortWhenAColumnIsAddedOnItsWay() {
        Command claim;
        try (View view = rowan.db.engine.read()) {
            Table orders = view.table("orders");
            Joined source = Joined.of(orders).with(view.reach(), "customer.country");
            List<Sort> sorts = List.of(new Sort(source.position("customer.country"), false));
            claim = new RowChange.ByFilter(
                    orders.ref(), new Selection(Condition.all(), sorts, 1, source.paths()), Edit.delete(false));
        }
        rowan.post(ORDERS + "/columns", "{'name':'note','type':'text','nullable':true}")
                .is(201);

        rowan.db.apply(Command.decode(claim.toBytes()));

        assertThat(rowan.get(ORDERS + "/rows").each("/rows", "id")).containsExactly("1", "2", "4");
    }

    @Test
    void writesTakeRelatedFiltersAndReferredSorts() {
        rowan.call("PATCH", ORDERS + "/rows/1?related.customer.country=eq.CL", "{'at':0}")
                .is(412);
        rowan.call(
                        "PATCH",
                        ORDERS
                                + "/rows?related.items.product.kind=eq.food&sort=customer.country&limit=1&returning=true",
                        "{'at':0}")
                .has("/rows/0/id", 2);
        rowan.post("/v1/batch", """
                {'operations':[{'op':'delete','table':'orders','key':[1]},
                 {'op':'delete','table':'customers','key':[1],'where':{'not':{'related':'orders'}}}]}""").is(200);
    }

    @Test
    void theConditionOfOneRowCannotKeepTheWriterForLong() {
        load(rowan, ORDERS, lines("id,customer_id", 20_000, id -> (10 + id) + ",3"))
                .is(200);
        String none = "{'related':'orders','where':{'column':'at','op':'is','value':'notnull'}}";
        String sixTimes = where("{'or':[" + String.join(",", Collections.nCopies(6, none)) + "]}");

        rowan.call("PATCH", CUSTOMERS + "/rows/3?" + where(none), "{'country':'PE'}")
                .is(412);
        rowan.call("PATCH", CUSTOMERS + "/rows/3?" + sixTimes, "{'country':'PE'}")
                .isProblem(413, "too_large", "100,000");
        rowan.call("PATCH", CUSTOMERS + "/rows?where.id=eq.3&" + sixTimes, "{'country':'PE'}")
                .is(200, "{'updated':0}");
    }

    @Test
    void aDeleteChoosesItsRowsBeforeAnyGoes() {
        String staff = rowan.table("staff", "id:integer", "boss_id:integer?");
        refer(rowan, staff, "boss", "boss_id", "staff", "null").is(201);
        load(rowan, staff, lines("id,boss_id", 2_500, id -> id + "," + (id < 1_200 ? id + 1_200 : "")))
                .is(200);

        rowan.call("DELETE", staff + "/rows?" + where("{'not':{'related':'staff'}}"), null)
                .is(200, "{'deleted':1300}");
    }

    @Test
    void explainSaysHowEachRelationIsRead() {
        load(rowan, ORDERS, lines("id,customer_id,at", 3_000, id -> (10 + id) + ",3," + id))
                .is(200);
        rowan.get(ORDERS + "/rows?related.customer.country=eq.NO&embed=items.product&sort=customer.id&explain=true")
                .is(
                        200,
                        "{'using':'index','index':'_ref_customer','sorts':true,'relations':["
                                + "{'relation':'customer','for':'filter','table':'customers','using':'scan','index':null,'leads':true},"
                                + "{'relation':'customer','for':'sort','table':'customers','using':'key','index':null},"
                                + "{'relation':'items','for':'embed','table':'items','using':'key','index':null},"
                                + "{'relation':'items.product','for':'embed','table':'products','using':'key','index':null}]}");

        String latest = "{'explain':true,'embed':[{'relation':'orders','sort':['at'],'order':['desc'],'limit':3}]}";
        rowan.post(CUSTOMERS + "/query", latest).has("/relations/0/sorts", true);
        rowan.post(ORDERS + "/indexes", "{'name':'latest','columns':['customer_id','at']}")
                .is(201);
        rowan.post(CUSTOMERS + "/query", latest)
                .has(
                        "/relations/0",
                        "{'relation':'orders','for':'embed','table':'orders','using':'index','index':'latest'}");
    }

    @Test
    void explainNamesTheRelationsOfARelatedFilter() {
        String nested = where("{'related':'orders','where':{'related':'items'}}");

        assertThat(rowan.get(CUSTOMERS + "/rows?explain=true&" + nested).each("/relations", "relation"))
                .containsExactly("orders", "orders.items");
    }

    /** Each of these moves to the query threads after its first rows have gone out, in the middle of some row. */
    @Test
    void aReplyThatTurnsHeavyHalfwayLosesAndRepeatsNothing() {
        int count = 20_000;
        load(rowan, CUSTOMERS, lines("id,country", 3_000, id -> (10 + id) + "," + "x".repeat(40)))
                .is(200);
        load(
                        rowan,
                        ORDERS,
                        lines(
                                "id,customer_id,at",
                                count + 3_000,
                                id -> (10 + id) + "," + (id < 3_000 ? 10 + id : 3_000) + "," + (id < 3_000 ? 7 : id)))
                .is(200);
        rowan.call("PATCH", ORDERS + "/rows/3000", "{'at':0}").is(200);
        rowan.call("PATCH", ORDERS + "/rows/" + (count + 3_009), "{'at':7}").is(200);

        assertThat(rowan.get(CUSTOMERS + "/rows?"
                                + where("{'or':[{'related':'orders','where':{'column':'at','op':'eq','value':7}}]}"))
                        .each("/rows", "id"))
                .hasSize(3_000)
                .doesNotHaveDuplicates();
        Answer sorted =
                rowan.post(CUSTOMERS + "/query", "{'embed':[{'relation':'orders','sort':['at'],'select':['at']}]}");
        assertThat(sorted.each("/rows", "id")).hasSize(3_003);
        assertThat(sorted.each("/rows/2993/orders", "at").stream()
                        .map(Integer::valueOf)
                        .toList())
                .hasSize(count + 1)
                .isSorted();
        assertThat(rowan.get(CUSTOMERS + "/rows/3000?embed=orders.customer").each("/orders", "id"))
                .hasSize(count + 1);
    }

    private void refused(String query, String... inDetail) {
        rowan.get(ORDERS + "/rows" + query).isProblem(400, "bad_parameter", inDetail);
    }
}
