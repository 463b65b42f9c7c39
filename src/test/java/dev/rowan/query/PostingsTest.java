package dev.rowan.query;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.engine.SchemaChange;
import dev.rowan.engine.TestEngine;
import dev.rowan.engine.View;
import dev.rowan.query.condition.Condition;
import dev.rowan.query.condition.Operator;
import dev.rowan.table.Index;
import dev.rowan.table.Literals;
import dev.rowan.table.OnConflict;
import dev.rowan.table.Schema;
import dev.rowan.table.Table;
import dev.rowan.table.index.IndexEntries;
import dev.rowan.tree.Caps;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PostingsTest {
    /** Each is half as common as the one before. */
    private static final List<String> WORDS = List.of("tea", "team", "teal", "jam", "jar", "jaw", "rye");

    /** Long keys agree in the eight bytes that are compared first. */
    @ParameterizedTest
    @ValueSource(strings = {"", "a long start of every key "})
    void severalWordsFindTheRowsThatHaveThemAllInEitherOrder(String start) {
        Random random = new Random(1);
        List<String> notes =
                IntStream.range(0, 1_500).mapToObj(id -> note(random)).toList();
        Schema schema = TestEngine.schema("t", List.of("id"), Caps.NONE, "id:text", "note:text");
        try (TestEngine db = new TestEngine()) {
            db.apply(TestEngine.insert(
                    db.create(schema),
                    OnConflict.ERROR,
                    IntStream.range(0, notes.size())
                            .mapToObj(id -> new Object[] {start + (1_000 + id), notes.get(id)})));
            db.apply(new SchemaChange.CreateIndex("t", new Index("words", List.of("note"), false, true)));

            for (String search : List.of("te", "ja", "te ja", "team rye", "rye te jar", "jam teal te", "tea oat")) {
                List<String> expected = new ArrayList<>(IntStream.range(0, notes.size())
                        .filter(id -> Stream.of(search.split(" "))
                                .allMatch(word -> notes.get(id).contains(" " + word)))
                        .mapToObj(id -> start + (1_000 + id))
                        .toList());
                assertThat(found(db, search, false)).as(search).isEqualTo(expected);
                Collections.reverse(expected);
                assertThat(found(db, search, true)).as(search).isEqualTo(expected);
            }
        }
    }

    @Test
    void whatTheIndexCannotSettleIsTestedOnTheRow() {
        String cut = "w".repeat(IndexEntries.MAX_WORD_BYTES);
        String tooMany = IntStream.range(0, 300).mapToObj(n -> "n" + n).collect(Collectors.joining(" "));
        Schema schema = TestEngine.schema("t", List.of("id"), Caps.NONE, "id:text", "note:text");
        try (TestEngine db = new TestEngine()) {
            db.apply(TestEngine.insert(
                    db.create(schema),
                    OnConflict.ERROR,
                    Stream.of(new Object[] {"a", cut + "a tea"}, new Object[] {"b", cut + "b tea " + tooMany})));
            db.apply(new SchemaChange.CreateIndex("t", new Index("words", List.of("note"), false, true)));

            assertThat(found(db, cut + "a", false)).containsExactly("a");
            assertThat(found(db, "tea n", false)).containsExactly("b");
            try (View view = db.engine.read()) {
                Table table = view.table("t");
                Function<String, Terms> terms =
                        words -> Terms.of(view.pages(), table.indexTrees().get(0), Condition.search(List.of(1), words));
                assertThat(terms.apply("n1 tea").areExact()).isTrue();
                assertThat(terms.apply("n1 n2 n3 n4 n5 n6").words())
                        .as("cursors")
                        .isEqualTo(111 + 111 + 11 + 11 + 11);
            }
        }
    }

    @Test
    void aSearchOfOneOfAnIndexsColumnsFindsOnlyItsWordsAndEachRowOnce() {
        Schema schema = TestEngine.schema("t", List.of("id"), Caps.NONE, "id:text", "note:text", "tag:text");
        try (TestEngine db = new TestEngine()) {
            db.apply(TestEngine.insert(
                    db.create(schema),
                    OnConflict.ERROR,
                    Stream.of(new Object[] {"a", "team", "tea"}, new Object[] {"b", "rye", "tea"})));
            db.apply(new SchemaChange.CreateIndex("t", new Index("words", List.of("note", "tag"), false, true)));

            assertThat(found(db, "tea", false)).containsExactly("a");
            try (View view = db.engine.read()) {
                List<byte[]> walked = new ArrayList<>();
                new Walk(view.table("t"), Condition.search(List.of(1), "tea")).step(view.pages(), null, 9, walked::add);
                assertThat(walked).hasSize(1);
            }
        }
    }

    @Test
    void aTextIsFoundAfterAnyFalseStart() {
        for (int pattern = 2; pattern < 64; pattern++) {
            String wanted = Integer.toBinaryString(pattern).substring(1);
            TextPattern contains = new TextPattern(Operator.CONTAINS, wanted.getBytes(UTF_8));
            for (int number = 0; number < 512; number++) {
                String text = Integer.toBinaryString(number);

                assertThat(contains.matches(text.getBytes(UTF_8), 0, text.length()))
                        .isEqualTo(text.contains(wanted));
            }
        }
    }

    private static String note(Random random) {
        return IntStream.range(0, WORDS.size())
                .filter(rank -> random.nextInt(1 << rank) == 0 && random.nextInt(4) > 0)
                .mapToObj(rank -> " " + WORDS.get(rank))
                .collect(Collectors.joining());
    }

    private static List<String> found(TestEngine db, String search, boolean descending) {
        try (View view = db.engine.read()) {
            Table table = view.table("t");
            Select select = new Select(
                    table, Condition.search(List.of(1), search), List.of(new Sort(0, descending)), new int[] {0});
            assertThat(select.explain(view.pages(), Page.NO_LIMIT)).isEqualTo(new Explanation("index", "words", false));
            List<String> ids = new ArrayList<>();
            Rows rows = select.run(view.pages(), null, Page.NO_LIMIT, Effort.unlimited())
                    .rows()
                    .get();
            while (rows.next()) {
                ids.add(Literals.format(rows.row(), 0));
            }
            return ids;
        }
    }
}
