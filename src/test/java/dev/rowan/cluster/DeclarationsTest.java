package dev.rowan.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.Eventually;
import dev.rowan.engine.Command;
import dev.rowan.engine.Once;
import dev.rowan.engine.RowChange;
import dev.rowan.engine.TestEngine;
import dev.rowan.engine.Ticket;
import dev.rowan.engine.View;
import dev.rowan.job.Declarations;
import dev.rowan.job.Jobs;
import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import dev.rowan.table.Table;
import dev.rowan.transfer.Definitions;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DeclarationsTest {
    /** Each table refers to the other. */
    private static final String FILE = """
            {"tables": [
              {"name": "orders", "key": ["id"],
               "columns": [{"name": "id", "type": "uuid", "generate": "uuid"}, {"name": "by", "type": "integer", "nullable": true}%s],
               "references": [{"name": "customer", "columns": ["by"], "table": "customers"}]},
              {"name": "customers", "key": ["id"],
               "columns": [{"name": "id", "type": "integer"}, {"name": "last", "type": "uuid", "nullable": true}],
               "references": [{"name": "latest", "columns": ["last"], "table": "orders"}]}]}
            """;

    @TempDir
    Path folder;

    @Test
    void threeNodesDeclareTheSameTablesAtOnceAndGenerateTheSameValues() throws Exception {
        try (LocalCluster cluster = new LocalCluster(folder)) {
            LocalCluster.TRIO.forEach(cluster::launch);
            declareOnAll(cluster, FILE.formatted(""));
            Table orders;
            try (View view = cluster.node(0).read()) {
                orders = view.table("orders");
            }
            Command once = new Once(
                    Ticket.of("order", new byte[20], System.currentTimeMillis()),
                    new RowChange.Write(TestEngine.put(orders)));
            Eventually.holds(
                    "the order is in",
                    () -> TestEngine.code(cluster.node(0).submit(once).join()) == null);

            declareOnAll(cluster, FILE.formatted(", {\"name\": \"code\", \"type\": \"uuid\", \"generate\": \"uuid\"}"));
            Set<List<String>> rows = new HashSet<>();
            for (int slot : LocalCluster.TRIO) {
                cluster.read(slot);
                try (View view = cluster.node(slot).read()) {
                    assertThat(view.table("customers").schema().references()).hasSize(1);
                    rows.add(TestEngine.rows(view, "orders"));
                }
            }
            assertThat(rows).hasSize(1);
            assertThat(rows.iterator().next()).singleElement().asString().matches(".{36}\\|null\\|.{36}");
        }
    }

    @Test
    void aNodeThatIsNotReadySaysWhatItsTablesWaitFor() throws Exception {
        ExecutorService thread = Executors.newSingleThreadExecutor();
        try (TestEngine db = new TestEngine();
                Jobs jobs = new Jobs(db.engine)) {
            db.engine.refuseWrites(new Refusal(Code.UPGRADE_PENDING, "a member runs the first release"));
            Declarations declarations = new Declarations(
                    db.engine, jobs, Definitions.readTables(FILE.formatted("").getBytes(UTF_8)));
            thread.submit(() -> {
                declarations.apply();
                return null;
            });
            try {
                Eventually.holds(
                        "it names the cause",
                        () -> declarations.whyNotReady().detail().endsWith("a member runs the first release"));
            } finally {
                thread.shutdownNow();
                assertThat(thread.awaitTermination(1, TimeUnit.MINUTES)).isTrue();
            }
        }
    }

    private static void declareOnAll(LocalCluster cluster, String file) throws Exception {
        ExecutorService threads = Executors.newCachedThreadPool();
        List<Callable<Refusal>> starts = LocalCluster.TRIO.stream()
                .<Callable<Refusal>>map(slot -> () -> {
                    try (Jobs jobs = new Jobs(cluster.node(slot))) {
                        Declarations declarations = new Declarations(
                                cluster.node(slot), jobs, Definitions.readTables(file.getBytes(UTF_8)));
                        assertThat(declarations.whyNotReady()).isNotNull();
                        declarations.apply();
                        return declarations.whyNotReady();
                    }
                })
                .toList();
        try {
            for (Future<Refusal> start : threads.invokeAll(starts, 2, TimeUnit.MINUTES)) {
                assertThat(start.get()).isNull();
            }
        } finally {
            threads.shutdownNow();
        }
    }
}
