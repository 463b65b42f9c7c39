package dev.rowan.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.Eventually;
import dev.rowan.Seeds;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;

class JobsIT {
    private static final int ROWS = 100_000 * Seeds.rounds();
    private static final String TABLE = "/v1/tables/t";

    @TempDir
    Path folder;

    @LongRun
    void aJobOutlivesItsLeaderWhetherOrNotThatNodeDroveIt() throws Exception {
        try (TestCluster cluster = new TestCluster(folder, node -> List.of())) {
            cluster.start(TestCluster.ALL);
            String csv = IntStream.range(0, ROWS)
                    .mapToObj(id -> id + ",name " + id * 7_919L % ROWS + "," + id % 10 + "\n")
                    .collect(Collectors.joining("", "id,name,team\n", ""));
            int leader = cluster.leader();
            int follower = cluster.follower();
            String importing = start(cluster, follower, "POST", "/import", csv);
            killInMidJob(cluster, leader, follower, importing);
            assertThat(awaitEnd(cluster, follower, importing)).contains("\"state\":\"done\"", "\"inserted\":" + ROWS);

            cluster.start(List.of(leader));
            leader = cluster.leader();
            follower = cluster.follower();
            // With an index, the delete takes many steps.
            assertThat(cluster.node(leader)
                            .call(
                                    "POST",
                                    TABLE + "/indexes",
                                    "{\"name\":\"by_name\",\"columns\":[\"name\"],\"unique\":true}")
                            .statusCode())
                    .isEqualTo(201);
            String deleting = start(cluster, leader, "DELETE", "/rows?where.team=lt.5", null);
            killInMidJob(cluster, leader, follower, deleting);
            assertThat(cluster.get(follower, TABLE + "/count").strip()).isIn(count(ROWS), count(ROWS / 2));
            assertThat(awaitEnd(cluster, follower, deleting)).contains("\"result\":{\"deleted\":" + ROWS / 2 + "}");

            cluster.start(List.of(leader));
            assertThat(cluster.node(follower).call("POST", "/v1/compact", null).statusCode())
                    .isEqualTo(200);
            assertThat(cluster.agreed(TABLE + "/count?where.name=prefix.name").strip())
                    .isEqualTo(count(ROWS / 2));
            assertThat(cluster.agreed("/v1/check")).contains("\"ok\":true");
        }
    }

    private static String start(TestCluster cluster, int node, String method, String route, String body)
            throws Exception {
        HttpResponse<String> reply = cluster.node(node).call(method, TABLE + route, body, "Prefer", "respond-async");
        assertThat(reply.statusCode()).as(reply.body()).isEqualTo(202);
        return reply.headers().firstValue("Location").orElseThrow();
    }

    /** At the first sign of progress. On a fast machine the job may be over by then, which is as good an end. */
    private static void killInMidJob(TestCluster cluster, int victim, int witness, String job) {
        Eventually.holds(
                "the job is under way", () -> !cluster.get(witness, job).contains("\"done\":0,"));
        cluster.node(victim).kill();
    }

    private static String awaitEnd(TestCluster cluster, int node, String job) {
        Eventually.holds("the job ends", () -> !cluster.get(node, job).contains("\"running\""));
        return cluster.get(node, job);
    }

    private static String count(int rows) {
        return "{\"count\":" + rows + "}";
    }
}
