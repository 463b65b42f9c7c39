package dev.rowan.cluster;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.Map;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.protocol.TermIndex;
import org.apache.ratis.server.raftlog.RaftLog;
import org.apache.ratis.util.AwaitToRun;
import org.apache.ratis.util.PeerProxyMap;

/** Faults of Ratis 3.2.1 that its public calls cannot mend. MembersTest and StopTest have a case for each. */
final class RatisFaults {
    private RatisFaults() {}

    /** Ratis keeps an id's first address for good, yet an id may return with another. */
    static void forgetAddress(PeerProxyMap<?> proxies, RaftPeerId id) {
        proxies.resetProxy(id);
        try {
            Field peers = PeerProxyMap.class.getDeclaredField("peers");
            peers.setAccessible(true);
            ((Map<?, ?>) peers.get(proxies)).remove(id);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }

    /**
     * A follower takes in the members that new entries name, and then cuts off the entries that they replace, along with
     * all members named from there on. It would count votes among the old ones. Call once the entry is in the log.
     */
    static void restoreMembers(RaftServer.Division server, LogEntryProto members) {
        synchronized (server) {
            if (server.getRaftConf().getLogEntryIndex() >= members.getIndex()
                    || !server.getRaftLog().contains(TermIndex.valueOf(members))) {
                return;
            }
            try {
                Object state = opened(server, "getState").invoke(server);
                opened(state, "setRaftConf", LogEntryProto.class).invoke(state, members);
            } catch (ReflectiveOperationException e) {
                throw new IllegalStateException(e);
            }
        }
    }

    /**
     * A log that closes holds its lock while it waits for the thread that trims its cache, which may be waiting for that
     * lock. Call before the server is closed.
     */
    static void stopTrimmingCache(RaftServer.Division server) {
        RaftLog log;
        try {
            log = server.getRaftLog();
        } catch (IllegalStateException neverOpened) {
            return;
        }
        try {
            Field trimmer = log.getClass().getDeclaredField("cacheEviction");
            trimmer.setAccessible(true);
            ((AwaitToRun) trimmer.get(log)).close();
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }

    private static Method opened(Object owner, String name, Class<?>... parameters) throws NoSuchMethodException {
        Method method = owner.getClass().getDeclaredMethod(name, parameters);
        method.setAccessible(true);
        return method;
    }
}
