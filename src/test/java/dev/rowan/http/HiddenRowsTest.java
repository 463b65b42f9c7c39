package dev.rowan.http;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rowan.Seeds;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * One user sends the same requests to two databases that differ only in other users' rows, and must get the same
 * replies. The manual's exceptions are kept out: her new rows have even keys of her own choice, and theirs odd ones.
 */
class HiddenRowsTest {
    private static final String LISTS = "/v1/tables/lists";
    private static final String ITEMS = "/v1/tables/items";
    private static final List<String> WORDS = List.of("milk", "mail", "tea", "Émile");
    private static final int KEYS = 16;
    private static final int REQUESTS = 300;

    private record Request(String method, String target, String body, String... headers) {}

    @RegisterExtension
    final TestServer quiet = Actor.server();

    @RegisterExtension
    final TestServer busy = Actor.server();

    private Random random;

    static LongStream seeds() {
        return Seeds.of(1);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void aUsersRepliesDoNotDependOnOthersRows(long seed) {
        random = new Random(seed);
        Side alone = new Side(quiet);
        Side amongOthers = new Side(busy);
        Set<Integer> statuses = new TreeSet<>();
        for (int step = 0; step < REQUESTS; step++) {
            if (step % 20 == 0) {
                alone.disturb(step % 100 == 0 ? 1 : 0);
                amongOthers.disturb(KEYS / 2);
                assertThat(amongOthers.changes())
                        .as("the changes by step %d", step)
                        .isEqualTo(alone.changes());
            }
            Request request = random.nextBoolean() ? read() : write();
            List<String> expected = alone.send(request);
            assertThat(amongOthers.send(request))
                    .as("step %d: %s", step, request)
                    .isEqualTo(expected);
            statuses.add(Integer.valueOf(expected.get(0)));
        }
        assertThat(statuses).contains(200, 201, 403, 404, 409);
        assertThat(amongOthers.root.get(ITEMS + "/count?where.owner=ne.ann").at("/count"))
                .isNotEqualTo("0");
    }

    private Request read() {
        String table = pick(LISTS, ITEMS);
        String relation = table.equals(LISTS) ? "items" : "list";
        String filter = filter(relation);
        String page = pick("", "&limit=1", "&limit=2&total=true", "&limit=2&format=csv");
        String sort = pick("", "&order=desc", "&sort=title", "&sort=n&order=desc", "&sort=owner", "&sort=list.title");
        String embed = pick("", "&embed=" + relation, "&embed=" + pick("items.list", "list.items"));
        return switch (random.nextInt(7)) {
            case 0 -> get(table + "/rows/" + anyKey() + "?" + embed, pick("X-None", "If-None-Match", "If-Match"), "*");
            case 1, 2 -> get(table + "/rows?" + filter + sort + page + embed);
            case 3 -> get(table + "/count?" + filter);
            case 4 ->
                get(table + "/aggregate?" + filter
                        + pick("", "&group=owner", "&group=list.title", "&min=id&max=n&distinct=title"));
            case 5 ->
                new Request(
                        "POST",
                        table + "/query",
                        "{'total':true,'where':{'or':[{'column':'owner','op':'ne','value':'ann'},"
                                + "{'not':{'related':'" + relation + "'}}]},'embed':[{'relation':'" + relation
                                + "','limit':1}]}");
            default ->
                get(pick(
                        table,
                        "/v1/tables",
                        "/v1/me",
                        "/v1/jobs",
                        "/v1/metadata",
                        table + "/locate/" + anyKey(),
                        table + "/rows?explain=true"));
        };
    }

    private Request write() {
        String table = pick(LISTS, ITEMS);
        String filter = filter(table.equals(LISTS) ? "items" : "list");
        String conflict = "?onConflict=" + pick("error", "ignore", "replace", "merge");
        String first = pick("", "&limit=1&returning=true", "&limit=2&sort=title&order=desc&returning=true");
        String[] condition = {
            pick("X-None", "X-None", "If-Match", "Idempotency-Key"), pick("*", "k" + random.nextInt(50))
        };
        String patch = pick("{}", "{'title':'" + word() + "'}", "{'owner':'bo'}", "{'n':" + anyKey() + "}");
        return switch (random.nextInt(12)) {
            case 0, 1, 2 -> new Request("POST", table + "/rows" + conflict, row(), condition);
            case 3, 4 -> new Request("POST", table + "/rows" + conflict, "[" + row() + "," + row() + "]");
            case 5 -> new Request("POST", table + "/import" + conflict, "id,title\n" + ownKey() + "," + word() + "\n");
            case 6 -> new Request("PUT", table + "/rows/" + ownKey(), patch, condition);
            case 7 ->
                new Request(
                        "PATCH", table + "/rows/" + anyKey() + "?" + pick(filter, "increment.n=2"), patch, condition);
            case 8 -> new Request("DELETE", table + "/rows/" + anyKey() + "?" + filter, null, condition);
            case 9 -> new Request("PATCH", table + "/rows?all=true&" + filter + first, patch);
            case 10 -> new Request("DELETE", table + "/rows?all=true&" + filter + first, null);
            default ->
                new Request(
                        "POST",
                        "/v1/batch",
                        "{'operations':[{'op':'put','table':'lists','row':" + row()
                                + "},{'op':'patch','table':'items','key':[" + anyKey()
                                + "],'row':{},'link':{'n':0}}]}");
        };
    }

    private String filter(String relation) {
        return pick(
                "",
                "",
                "where.id=" + pick("eq.", "gt.", "not.eq.") + anyKey(),
                "where.owner=" + pick("eq.bo", "ne.ann", "anyof.ann,bo", "in.a,b"),
                "where.title=" + pick("prefix.m", "is.null", "icontains.E"),
                "search=" + pick("m", "bo", "emile"),
                "related." + relation + "." + pick("owner=eq.bo", "title=prefix.m", "id=gt.0"));
    }

    private String row() {
        return "{'id':" + ownKey() + ",'title':'" + word() + "'" + pick("", "", ",'n':" + anyKey(), ",'n':" + ownKey())
                + pick("", "", "", ",'owner':'ann'", ",'owner':'bo'") + "}";
    }

    private static Request get(String target, String... headers) {
        return new Request("GET", target, null, headers);
    }

    private int anyKey() {
        return random.nextInt(KEYS);
    }

    private int ownKey() {
        return anyKey() & ~1;
    }

    private String word() {
        return WORDS.get(random.nextInt(WORDS.size()));
    }

    private String pick(String... choices) {
        return choices[random.nextInt(choices.length)];
    }

    /** One of the two databases. An item's n refers to a list. */
    private final class Side {
        final Actor root;
        private final Actor ann;
        private String position;

        Side(TestServer server) {
            root = Actor.root(server);
            ann = root.user("ann");
            String settings = "'changes':{},'access':[" + Actor.OWNERS + "]";
            root.table("lists", settings, "'indexes':[{'name':'words','columns':['owner','title'],'search':true}]");
            root.table(
                    "items",
                    settings,
                    "'indexes':[{'name':'own','columns':['owner']},{'name':'titles','columns':['title']}]",
                    "'references':[{'name':'list','columns':['n'],'table':'lists','onDelete':'cascade'}]");
            // She starts with an item in another's list, which she cannot see.
            root.post(LISTS + "/rows", "{'id':1,'owner':'bo','title':'" + word() + "'}")
                    .is(201);
            root.post(ITEMS + "/rows", "{'id':0,'owner':'ann','n':1}").is(201);
            position = ann.get(LISTS + "/rows").header("Rowan-Position");
        }

        /** Others write rows of their own, some of them into her lists. */
        void disturb(int rows) {
            for (int i = 0; i < rows; i++) {
                String own = "{'owner':'" + pick("bo", "cy", "Ann") + "','title':'" + word() + "'";
                root.call("PUT", LISTS + "/rows/" + (anyKey() | 1), own + "}");
                root.call("PUT", ITEMS + "/rows/" + (anyKey() | 1), own + ",'n':" + anyKey() + "}");
            }
        }

        List<String> send(Request request) {
            Answer answer = ann.call(request.method, request.target, request.body, request.headers);
            return Stream.concat(
                            Stream.of(answer.response().statusCode(), answer.text()),
                            Stream.of("ETag", "Link", "Location").map(answer::header))
                    .map(String::valueOf)
                    .toList();
        }

        /** Since the last call, without what tells when they were made. */
        List<JsonNode> changes() {
            Answer answer = ann.get("/v1/changes?table=lists&table=items&after=" + position)
                    .is(200);
            position = answer.at("/position");
            return answer.json()
                    .path("changes")
                    .valueStream()
                    .<JsonNode>map(change -> ((ObjectNode) change).remove(List.of("position", "transaction", "at")))
                    .toList();
        }
    }
}
