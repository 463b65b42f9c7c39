package dev.rowan.job;

import static dev.rowan.job.JobFixture.UNIQUE_NAME;
import static dev.rowan.job.JobFixture.schema;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.Seeds;
import dev.rowan.engine.Outcome;
import dev.rowan.engine.RowChange;
import dev.rowan.engine.SchemaChange;
import dev.rowan.engine.TestEngine;
import dev.rowan.table.Code;
import dev.rowan.table.Index;
import dev.rowan.table.Table;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class IndexWorkTest {
    private static final int ROWS = 2_000;

    private final JobFixture db = new JobFixture();
    private final Table table = db.filled(schema("t"), ROWS);

    @AfterEach
    void check() {
        db.close();
    }

    static LongStream seeds() {
        return Seeds.of(6);
    }

    /** The checker compares the finished index with the rows. */
    @ParameterizedTest(name = "seed {0}")
    @MethodSource("seeds")
    void aUniqueIndexIsBuiltWhileItsValuesMoveBetweenRows(long seed) {
        Random random = new Random(seed);
        Map<Integer, String> names = new HashMap<>();
        IntStream.range(0, ROWS).forEach(id -> names.put(id, "name " + id));
        db.betweenSteps(step -> {
            for (int i = 0; i < 10; i++) {
                int giver = random.nextInt(ROWS);
                int taker = random.nextInt(ROWS);
                String name = names.put(giver, random.nextInt(4) == 0 ? null : "fresh " + step + " " + i);
                write(giver, names.get(giver));
                names.put(taker, name);
                write(taker, name);
            }
        });
        assertThat(db.jobs.run(new SchemaChange.CreateIndex("t", UNIQUE_NAME), false))
                .isInstanceOf(Outcome.Defined.class);
        assertThat(db.rows("t"))
                .containsExactlyElementsOf(IntStream.range(0, ROWS)
                        .mapToObj(id -> id + "|" + names.get(id))
                        .toList());
    }

    @Test
    void aDuplicateWrittenAtAnyStepFailsTheJobOrIsItselfRefused() {
        Set<Boolean> built = new HashSet<>();
        for (int at = 0; !built.contains(true); at++) {
            int when = at;
            List<Code> duplicate = new ArrayList<>();
            db.betweenSteps(step -> {
                if (step == when) {
                    duplicate.add(
                            TestEngine.code(db.submit(new RowChange.Write(TestEngine.put(table, ROWS, "name 5")))));
                }
            });
            Code job = TestEngine.code(db.jobs.run(new SchemaChange.CreateIndex("t", UNIQUE_NAME), false));
            db.betweenSteps(step -> {});
            built.add(job == null);
            if (job == null) {
                assertThat(duplicate).doesNotContainNull();
                assertThat(TestEngine.code(db.submit(new RowChange.Write(TestEngine.put(table, ROWS, "name 5")))))
                        .isEqualTo(Code.DUPLICATE_KEY);
            } else {
                assertThat(job).isEqualTo(Code.DUPLICATE_KEY);
                assertThat(db.<List<Index>>look(view -> view.table("t").schema().indexes()))
                        .isEmpty();
                write(ROWS, null);
            }
        }
        assertThat(built).containsExactlyInAnyOrder(true, false);
    }

    @Test
    void aRowTooLongForTheIndexCanBeMendedWhileItIsBuilt() {
        write(7, "x".repeat(2_000));
        db.betweenSteps(step -> {
            if (db.look(view -> view.holdOn("t") != null)) {
                write(7, "short");
            }
        });
        assertThat(TestEngine.code(db.jobs.run(new SchemaChange.CreateIndex("t", UNIQUE_NAME), false)))
                .isEqualTo(Code.INVALID_ROW);
        assertThat(db.rows("t")).contains("7|short");
        assertThat(db.jobs.run(new SchemaChange.CreateIndex("t", UNIQUE_NAME), false))
                .isInstanceOf(Outcome.Defined.class);
    }

    private void write(int id, String name) {
        assertThat(db.submit(new RowChange.Write(TestEngine.put(table, id, name))))
                .isInstanceOf(Outcome.OneRow.class);
    }
}
