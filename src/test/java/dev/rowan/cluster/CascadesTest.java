package dev.rowan.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.Eventually;
import dev.rowan.engine.Families;
import dev.rowan.engine.Outcome;
import dev.rowan.engine.SchemaChange;
import dev.rowan.engine.TestEngine;
import dev.rowan.engine.View;
import dev.rowan.job.Jobs;
import dev.rowan.table.Checker;
import dev.rowan.table.Code;
import dev.rowan.table.Reference;
import dev.rowan.table.Table;
import java.util.List;
import org.junit.jupiter.api.Test;

class CascadesTest extends ClusterFixture {
    @Test
    void everyNodeRefusesAndCascadesAlike() {
        List<Integer> all = List.of(0, 1, 2);
        cluster.start(all);
        Replica node = cluster.node(cluster.follower());
        node.submit(new SchemaChange.CreateTable(Families.schema("chain", "chain", Reference.OnDelete.CASCADE)))
                .join();
        Table chain;
        try (View view = node.read()) {
            chain = view.table("chain");
        }

        try (Jobs jobs = new Jobs(node)) {
            assertThat(TestEngine.code(jobs.submit(Families.put(chain, 1, 2)).join()))
                    .isEqualTo(Code.MISSING_REFERENCE);
            assertThat(jobs.submit(Families.importing(chain, 0, 10_000, id -> Math.min(id + 1, 9_999)))
                            .join())
                    .isInstanceOf(Outcome.Imported.class);
            assertThat(jobs.submit(Families.delete(chain, 9_998)).join()).isInstanceOf(Outcome.OneRow.class);
        }

        for (int slot : all) {
            Eventually.holds(
                    "the node has caught up", () -> cluster.node(slot).catchUp().join() == null);
            try (View view = cluster.node(slot).read()) {
                assertThat(TestEngine.rows(view, "chain")).containsExactly("9999|9999");
                assertThat(Checker.run(view.pages())).isEmpty();
            }
        }
    }
}
