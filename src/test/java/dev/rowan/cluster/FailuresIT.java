package dev.rowan.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rowan.Eventually;
import dev.rowan.RowanProcess;
import dev.rowan.Seeds;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** Faults under concurrent writes and reads. {@code -Drowan.rounds=N} repeats them N times. */
class FailuresIT {
    @TempDir
    Path folder;

    @LongRun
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
                    rejectTheLeader(cluster, clients);
                    replaceTheLeader(cluster, clients);
                    restartAllAtOnce(cluster, clients);
                    wipeAFollower(cluster, clients);
                }
                clients.verify();
            }
        }
    }

    /** The faulty node believes its own word that it leads. */
    @LongRun
    void theSameHistoriesCatchAReadServedWithoutConfirmingTheTerm() throws Exception {
        try (TestCluster cluster = new TestCluster(folder, node -> List.of())) {
            cluster.program =
                    Mutant.of("Confirmation", "leader.quorum().isMetBy(inTerm)", "true", folder.resolve("mutant"));
            cluster.start(TestCluster.ALL);
            try (Clients clients = new Clients(cluster)) {
                for (int attempt = 0; attempt < 20 && clients.staleReads().isEmpty(); attempt++) {
                    clients.awaitProgress();
                    rejectTheLeader(cluster, clients);
                }
                assertThatThrownBy(clients::verify).hasMessageContaining("stale reads");
            }
        }
    }

    /** Needs the first release's jar: {@code -Drowan.released=FILE}. */
    @Test
    @EnabledIfSystemProperty(named = "rowan.released", matches = ".+")
    void aReleasedClusterUpgradesOneNodeAtATimeAndCanTurnBackUntilTheLast() throws Exception {
        List<String> released = List.of("-jar", System.getProperty("rowan.released"));
        try (TestCluster cluster = new TestCluster(folder, node -> List.of("--raft-log-size", "64k"))) {
            cluster.program = released;
            cluster.start(TestCluster.ALL);
            try (Clients clients = new Clients(cluster)) {
                restart(cluster, clients, 0, RowanProcess.PROGRAM);
                restart(cluster, clients, 1, RowanProcess.PROGRAM);
                restart(cluster, clients, 2, released);
                restart(cluster, clients, 0, released);
                restart(cluster, clients, 2, RowanProcess.PROGRAM);
                assertThat(cluster.get(2, "/v1/cluster")).contains("\"formatVersion\":1");
                restart(cluster, clients, 0, RowanProcess.PROGRAM);
                Eventually.holds(
                        "the format rises", () -> cluster.get(0, "/v1/cluster").contains("\"formatVersion\":2"));
                clients.awaitProgress();
                clients.verify();
            }
        }
    }

    private static void restart(TestCluster cluster, Clients clients, int node, List<String> program) throws Exception {
        assertThat(cluster.node(node).stop()).isZero();
        clients.awaitProgress();
        cluster.program = program;
        cluster.start(List.of(node));
        clients.awaitProgress();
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
        cluster.network.cut(leader, Network.Fault.SILENT);
        HttpResponse<String> read = cluster.node(leader).call("GET", Clients.ROWS + "?limit=1", null);
        assertThat(read.statusCode() + read.body()).startsWith("503").contains("not_applied");
        clients.awaitProgress();
        Eventually.holds(
                "it steps down",
                () -> cluster.node(leader).call("GET", "/readyz", null).statusCode() == 503);
        assertThat(cluster.get(leader, Clients.ROWS + "?consistency=stale&limit=1"))
                .contains("\"id\":1,");
        cluster.network.mend();
        cluster.awaitReady(leader);
    }

    /** The others elect a new leader at once, while the old one takes a second or more to doubt itself. */
    private static void rejectTheLeader(TestCluster cluster, Clients clients) {
        int leader = cluster.leader();
        cluster.network.cut(leader, Network.Fault.REJECTED);
        clients.awaitProgress();
        cluster.network.mend();
        cluster.awaitReady(leader);
    }

    /** With a paused member in between, so that the majority of four needs the newcomer. */
    private static void replaceTheLeader(TestCluster cluster, Clients clients) throws Exception {
        int paused = cluster.follower();
        cluster.add(paused);
        cluster.signal(paused, "STOP");
        clients.awaitProgress();
        cluster.signal(paused, "CONT");
        cluster.awaitReady(paused);
        int leader = cluster.leader();
        cluster.remove(
                cluster.members.stream()
                        .filter(node -> node != leader)
                        .findFirst()
                        .orElseThrow(),
                leader);
        clients.awaitProgress();
    }

    private static void restartAllAtOnce(TestCluster cluster, Clients clients) {
        cluster.members.forEach(node -> cluster.node(node).kill());
        cluster.start(cluster.members);
        clients.awaitProgress();
    }

    private static void wipeAFollower(TestCluster cluster, Clients clients) throws IOException {
        int follower = cluster.follower();
        cluster.wipe(follower);
        cluster.start(List.of(follower));
        assertThat(cluster.node(follower).log())
                .as("the log was trimmed, so it needs a snapshot")
                .contains("Fetched the database");
        clients.awaitProgress();
    }
}
