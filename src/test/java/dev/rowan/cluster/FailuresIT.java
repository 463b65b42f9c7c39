package dev.rowan.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.Seeds;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Faults under concurrent writes and reads. {@code -Drowan.rounds=N} repeats them N times. */
class FailuresIT {
    @TempDir
    Path folder;

    @Test
    void noAnsweredWriteIsLostNoReadIsStaleAndAllNodesEndAlike() throws Exception {
        try (TestCluster cluster = new TestCluster(
                folder, node -> List.of("--raft-log-size", "64k", "--page-size", String.valueOf(1024 << node)))) {
            cluster.start(TestCluster.ALL);
            cluster.agreed("/v1/metadata");
            try (Clients clients = new Clients(cluster)) {
                for (int round = 0; round < Seeds.rounds(); round++) {
                    clients.awaitProgress();
                    killTheLeader(cluster, clients);
                    pauseTheLeader(cluster, clients);
                    cutOffTheLeader(cluster, clients);
                    restartAllAtOnce(cluster, clients);
                    wipeAFollower(cluster, clients);
                }
                clients.verify();
            }
        }
    }

    private static void killTheLeader(TestCluster cluster, Clients clients) {
        int leader = cluster.leader();
        cluster.node(leader).kill();
        clients.awaitProgress();
        cluster.start(List.of(leader));
    }

    /** Reads wait at the old leader's door, and are the first thing that it sees on waking. */
    private static void pauseTheLeader(TestCluster cluster, Clients clients) throws Exception {
        int leader = cluster.leader();
        cluster.signal(leader, "STOP");
        clients.awaitProgress();
        cluster.signal(leader, "CONT");
        cluster.awaitReady(leader);
        clients.awaitProgress();
    }

    private static void cutOffTheLeader(TestCluster cluster, Clients clients) throws Exception {
        int leader = cluster.leader();
        cluster.cutOff = TestCluster.id(leader);
        HttpResponse<String> read = cluster.node(leader).call("GET", Clients.ROWS + "?limit=1", null);
        assertThat(read.statusCode() + read.body()).startsWith("503").contains("not_applied");
        clients.awaitProgress();
        assertThat(cluster.node(leader).call("GET", "/readyz", null).statusCode())
                .isEqualTo(503);
        assertThat(cluster.get(leader, Clients.ROWS + "?consistency=stale&limit=1"))
                .contains("\"id\":1,");
        cluster.cutOff = "";
        cluster.awaitReady(leader);
    }

    private static void restartAllAtOnce(TestCluster cluster, Clients clients) {
        TestCluster.ALL.forEach(node -> cluster.node(node).kill());
        cluster.start(TestCluster.ALL);
        clients.awaitProgress();
    }

    private static void wipeAFollower(TestCluster cluster, Clients clients) throws IOException {
        int follower = (cluster.leader() + 1) % 3;
        cluster.wipe(follower);
        cluster.start(List.of(follower));
        assertThat(cluster.node(follower).log())
                .as("the log was trimmed, so it needs a snapshot")
                .contains("Fetched the database");
        clients.awaitProgress();
    }
}
