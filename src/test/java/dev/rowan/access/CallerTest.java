package dev.rowan.access;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rowan.engine.Command;
import dev.rowan.engine.Grant;
import dev.rowan.engine.JobCommand;
import dev.rowan.engine.KeyCommand;
import dev.rowan.engine.SchemaChange;
import dev.rowan.engine.TestEngine;
import dev.rowan.engine.View;
import dev.rowan.http.Actor;
import dev.rowan.http.TestServer;
import dev.rowan.query.condition.Condition;
import dev.rowan.table.Action;
import dev.rowan.table.Schema;
import dev.rowan.table.TableRef;
import dev.rowan.table.alter.Alteration;
import dev.rowan.transfer.Definitions;
import dev.rowan.transfer.KeyJson;
import dev.rowan.tree.Caps;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CallerTest {
    @Test
    void onlyReadOnEveryTableWithoutAMatchReadsEverything() {
        assertThat(holder(Actor.grant("t", "read"), Actor.grant("*", "read")).readsEverything())
                .isTrue();
        assertThat(holder(Actor.grant("t", "read"), Actor.grant("*", "insert"), Actor.grant("*", "read", "'id':1"))
                        .readsEverything())
                .isFalse();
        assertThat(Caller.STRANGER.readsEverything()).isFalse();
    }

    @Test
    void aTableExistsOnlyForACallerWithSomeGrantOnIt() {
        Caller caller = holder(Actor.grant("users", "insert"));
        Rights granted = caller.on(Schema.classic("users"));
        assertThat(granted.isNone()).isFalse();
        assertThat(Action.values()).filteredOn(granted::allows).containsExactly(Action.INSERT);
        assertThat(caller.on(Schema.classic("others")).isNone()).isTrue();
    }

    @Test
    void ofTheCommandsThatTouchNoTableOnlyACancellationIsPermitted() {
        try (TestEngine db = new TestEngine();
                View view = db.engine.read()) {
            Writing writing = new Writing(holder(Actor.grant("*", "read insert update delete schema")), view);
            JobCommand.Cancel cancel = new JobCommand.Cancel(1, 2);
            assertThat(writing.permit(cancel)).isSameAs(cancel);
            assertThatThrownBy(() -> writing.permit(new KeyCommand.Revoke("k"))).hasMessage("no grant allows this");
        }
    }

    @Test
    void theLogTellsEachKindOfCallerApart() {
        assertThat(holder(Actor.grant("t", "read")).describe()).matches("key .billing.");
        assertThat(Caller.signedIn(Map.of("sub", new Grant.Value("ann", true)), 0)
                        .describe())
                .matches("user .ann.");
        assertThat(Caller.signedIn(Map.of(), 0).describe()).isEqualTo("a user without sub");
        assertThat(Caller.STRANGER.describe()).isEqualTo("anyone");
    }

    @Test
    void onlyAKeyThatInsertsWithoutAMatchChoosesAnyKey() {
        Function<String, Boolean> limited = grant -> holder(grant)
                .on(Schema.classic("users"))
                .scope(new TableRef("users", 1))
                .limitsKeys();
        assertThat(limited.apply(Actor.grant("users", "insert"))).isFalse();
        assertThat(limited.apply(Actor.grant("users", "insert", "'username':'ann'")))
                .isTrue();
        assertThat(limited.apply(Actor.grant("users", "update"))).isTrue();
    }

    @Test
    void onlyAReferenceThatATableLacksNeedsRightsOnItsTarget() {
        String table = "{'name':'t','key':['id'],'columns':[{'name':'id','type':'integer'}],'references':[%s]}";
        String old = "{'name':'a','columns':['id'],'table':'old'}";
        String added = "{'name':'b','columns':['id'],'table':'added'}";
        Schema before = Definitions.readTable(json(table.formatted(old)));
        Schema wanted = Definitions.readTable(json(table.formatted(old + "," + added)));
        Command declare = SchemaChange.Alter.of("t", new Alteration.Declare(wanted));

        assertThat(new Redefinition(declare, "t", before).newlyReferred()).containsExactly("added");
        assertThat(new Redefinition(declare, "t", null).newlyReferred()).containsExactly("old", "added");
    }

    @Test
    void aTableThatRefersToItselfNeedsRightsOnNoOther() {
        Schema wanted =
                Definitions.readTable(json("{'name':'t','key':['id'],'columns':[{'name':'id','type':'integer'}],"
                        + "'references':[{'name':'a','columns':['id'],'table':'t'}]}"));

        assertThat(new Redefinition(new SchemaChange.CreateTable(wanted), "t", null).newlyReferred())
                .isEmpty();
    }

    @Test
    void onlyAnIntegerMustBeSpelledAsItsColumnDoes() {
        Schema schema = TestEngine.schema("t", List.of("id"), Caps.NONE, "id:integer", "u:uuid");
        Function<String, Condition> rows =
                match -> holder(Actor.grant("t", "read", match)).on(schema).require(Action.READ);

        assertThat(rows.apply("'id':'7'")).isInstanceOf(Condition.Compare.class);
        assertThat(rows.apply("'id':'007'")).isInstanceOf(Condition.Or.class);
        assertThat(rows.apply("'u':'0190A6F0-0000-7000-8000-00000000000A'")).isInstanceOf(Condition.Compare.class);
    }

    @Test
    void aCallerWeighsAtLeastItsTexts() {
        String text = "x".repeat(900);
        assertThat(Caller.signedIn(Map.of(text, new Grant.Value(text, true)), 0).bytes())
                .isGreaterThan(4 * text.length());
        assertThat(holder(Actor.grant("t", "read", "'n':'" + text + "'")).bytes())
                .isGreaterThan(2 * text.length());
    }

    @Test
    void callersAreForgottenOnceTheyOutweighTheirShareOfTheHeap() {
        Caller heavy = Caller.signedIn(Map.of("n", new Grant.Value("x".repeat(1 << 20), true)), 0);
        int fitting = (int) (Runtime.getRuntime().maxMemory() / 64 / heavy.bytes());
        Recent<Integer, Caller> recent = Recent.inMemory(caller -> caller);

        IntStream.range(0, 2 * fitting).forEach(again -> recent.put(-1, heavy));
        IntStream.range(0, 2 * fitting).forEach(other -> recent.put(other, heavy));

        assertThat(recent.size()).isEqualTo(fitting);
    }

    private static byte[] json(String singleQuoted) {
        return TestServer.json(singleQuoted).getBytes(UTF_8);
    }

    private static Caller holder(String... grants) {
        String key = "{'name':'billing','grants':[" + String.join(",", grants) + "]}";
        return Caller.holding(KeyJson.read(json(key), new byte[32], 0));
    }
}
