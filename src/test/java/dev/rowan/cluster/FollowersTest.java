package dev.rowan.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.Eventually;
import dev.rowan.engine.TestEngine;
import dev.rowan.table.Code;
import java.nio.file.Files;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.apache.ratis.protocol.RaftClientReply;
import org.apache.ratis.protocol.exceptions.ResourceUnavailableException;
import org.apache.ratis.server.raftlog.RaftLog;
import org.junit.jupiter.api.Test;

class FollowersTest extends ClusterFixture {
    @Test
    void theLogIsKeptForANodeThatIsFetchingAndTrimmedOnceItHasCaughtUp() throws Exception {
        cluster.start(List.of(0, 1));
        cluster.writeMany(0, "before");
        RaftLog log = cluster.node(cluster.leader()).node.raft.log();
        Eventually.holds("the log is trimmed", () -> log.getStartIndex() > 0);
        cluster.network.cut(2, Network.Fault.REJECTED);
        Replica late = cluster.launch(2);
        long needed;
        // The monitor keeps a fetched backup from being installed.
        synchronized (late.copy) {
            cluster.network.mend();
            Eventually.holds(
                    "it has fetched", () -> Files.exists(cluster.data(2).resolve("rowan.db.next")));
            needed = log.getLastCommittedIndex();
            cluster.writeMany(0, "during");
            cluster.writeMany(0, "still");
            assertThat(log.getStartIndex()).isLessThanOrEqualTo(needed);
        }
        assertThat(cluster.read(2)).hasSize(360);
        Eventually.holds("the log is trimmed", () -> log.getStartIndex() > needed);
    }

    @Test
    void anEmptiedFollowerIsFilledByTheSameLeaderWhileAllIsQuiet() throws Exception {
        cluster.start(LocalCluster.TRIO);
        cluster.write(0, "row");
        assertInOneTerm(follower -> {
            cluster.wipe(follower);
            cluster.start(List.of(follower));
            assertThat(cluster.read(follower)).containsExactly("row");
        });
    }

    @Test
    void aFollowerThatHearsNothingDeposesNobody() throws Exception {
        cluster.start(LocalCluster.TRIO);
        assertInOneTerm(follower -> {
            cluster.network.cut(follower, Network.Fault.DEAF);
            assertThat(TestEngine.code(cluster.node(follower)
                            .submit(LocalCluster.insert("unheard"))
                            .join()))
                    .isIn(Code.OUTCOME_UNKNOWN, Code.NOT_APPLIED);
            cluster.network.mend();
            cluster.read(follower);
        });
    }

    @Test
    void readsAppendNothing() throws Exception {
        cluster.start(LocalCluster.TRIO);
        cluster.write(0, "row");
        assertInOneTerm(follower -> {
            Raft leader = cluster.node(cluster.leader()).node.raft;
            long term = leader.term();
            long end = leader.lastEntry().getIndex();
            IntStream.range(0, 90)
                    .forEach(read -> assertThat(cluster.read(read % 3)).containsExactly("row"));
            assertThat(leader.lastEntry().getIndex() == end || leader.term() > term)
                    .isTrue();
        });
    }

    @Test
    void aLeaderThatStopsHandsOverFirstAndLeavesNothingToReplay() throws Exception {
        cluster.logBytes = 64 << 20;
        cluster.start(LocalCluster.TRIO);
        int leader = cluster.leader();
        cluster.write(leader, "row");
        long written = cluster.node(leader).membership().applied();
        Replica stopping = cluster.node(leader);
        stopping.stopWriting();
        assertThat(stopping.membership().role()).isEqualTo("follower");
        cluster.stop(leader);
        assertThat(new RaftFolder(cluster.data(leader).resolve("raft"))
                        .snapshot()
                        .getIndex())
                .isGreaterThanOrEqualTo(written);
        assertThat(cluster.read(cluster.leader())).containsExactly("row");
    }

    /** Ratis raises it when a leader steps down between logging an entry and noting who waits for it. */
    @Test
    void aWriteThatWasLoggedAndThenReportedUnavailableIsAppliedOnce() {
        AtomicBoolean first = new AtomicBoolean(true);
        Executor later = CompletableFuture.delayedExecutor(200, TimeUnit.MILLISECONDS);
        CompletableFuture<CompletableFuture<RaftClientReply>> logged = new CompletableFuture<>();
        cluster.courier = usual -> (leader, entry) -> {
            if (!first.getAndSet(false)) {
                return usual.append(leader, entry);
            }
            later.execute(() -> logged.complete(usual.append(leader, entry)));
            return CompletableFuture.failedFuture(
                    new ResourceUnavailableException("Failed to add a pending write request"));
        };
        cluster.startAlone().submit(LocalCluster.insert("row")).join();
        logged.join().join();
        assertThat(cluster.read(0)).containsExactly("row");
    }

    private interface Trial {
        void run(int follower) throws Exception;
    }

    /** A busy machine may bring on an election by itself, but not every time. */
    private void assertInOneTerm(Trial trial) throws Exception {
        boolean undisturbed = false;
        for (int attempt = 0; attempt < 4 && !undisturbed; attempt++) {
            Raft leader = cluster.node(cluster.leader()).node.raft;
            long term = leader.term();
            trial.run(cluster.follower());
            undisturbed = leader.leads() && leader.term() == term;
        }
        assertThat(undisturbed).as("the leader stays").isTrue();
    }
}
