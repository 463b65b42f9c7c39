package dev.rowan.cluster;

import dev.rowan.Eventually;
import java.util.Set;
import org.apache.ratis.server.raftlog.RaftLogBase;
import org.apache.ratis.util.AutoCloseableLock;
import org.junit.jupiter.api.Test;

class StopTest extends ClusterFixture {
    @Test
    void theLogsCacheTrimmerEndsBeforeTheLogIsLockedToClose() {
        Set<Thread> earlier = Thread.getAllStackTraces().keySet();
        Replica node = cluster.startAlone();
        Thread trimmer = Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> !earlier.contains(thread) && thread.getName().contains("cacheEviction"))
                .findFirst()
                .orElseThrow();
        node.stopWriting();
        Thread stopping;
        try (AutoCloseableLock held = ((RaftLogBase) node.node.raft.log()).readLock()) {
            stopping = Threads.start("stop", () -> cluster.stop(0));
            Eventually.holds("the trimmer ends", () -> !trimmer.isAlive());
        }
        Eventually.holds("the node stops", () -> !stopping.isAlive());
    }
}
