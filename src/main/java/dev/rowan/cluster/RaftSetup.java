package dev.rowan.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rowan.disk.CannotOpenException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import org.apache.ratis.conf.Parameters;
import org.apache.ratis.conf.RaftProperties;
import org.apache.ratis.grpc.GrpcConfigKeys;
import org.apache.ratis.grpc.GrpcTlsConfig;
import org.apache.ratis.protocol.RaftGroup;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.server.RaftServerConfigKeys;
import org.apache.ratis.thirdparty.io.grpc.ServerServiceDefinition;
import org.apache.ratis.util.SizeInBytes;
import org.apache.ratis.util.TimeDuration;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Ratis's settings, where its defaults do not suit. */
final class RaftSetup {
    private static final Logger LOG = LoggerFactory.getLogger(RaftSetup.class);

    static final RaftGroupId GROUP = RaftGroupId.valueOf(UUID.nameUUIDFromBytes("rowan".getBytes(UTF_8)));

    /** Long enough to sit out a garbage collection, and short enough to have a new leader within two seconds. */
    private static final long ELECTION_MIN_MILLIS = 600;

    private static final long ELECTION_MAX_MILLIS = 1_200;
    private static final long MAX_SEGMENT_BYTES = 4 << 20;

    /** Each term starts a segment, and its first write waits until this many zeros are on two disks. */
    private static final long PADDING_BYTES = 256 << 10;

    /** Kept behind a snapshot, so that a follower that is just behind does not need the whole database. */
    private static final int SPARE_ENTRIES = 32;

    private RaftSetup() {}

    /** Only an empty log goes by it. A joiner starts with nobody, so that it never stands for election. */
    static RaftGroup group(ClusterConfig config) {
        return RaftGroup.valueOf(GROUP, config.join() ? List.of() : Raft.peers(config.peers()));
    }

    /** The log says who the members are, and so where the others look for this node. */
    static ClusterConfig reconcile(ClusterConfig given, Map<String, String> members) {
        if (given.loopbackOnly() && !members.values().stream().allMatch(Addresses::isLoopback)) {
            throw new CannotOpenException(
                    "the members are " + members
                            + ", which are not all on loopback; pass --peer-cert, --peer-key and --peer-ca, or --allow-plain-peers");
        }
        if (!members.isEmpty() && !given.join() && !members.equals(given.peers())) {
            LOG.warn(
                    "The members are {}, whatever --peers says; POST and DELETE /v1/cluster/members change them",
                    members);
        }
        InetSocketAddress stored = Addresses.parse(members.getOrDefault(given.node(), ""));
        boolean bindsOwnAddress =
                given.listen().equals(Addresses.parse(given.peers().getOrDefault(given.node(), "")));
        return stored == null || !bindsOwnAddress
                ? given
                : new ClusterConfig(
                        given.node(),
                        members,
                        stored,
                        given.tls(),
                        given.logBytes(),
                        given.join(),
                        given.secret(),
                        given.loopbackOnly());
    }

    static @Nullable GrpcTlsConfig tls(ClusterConfig config) {
        ClusterConfig.Tls tls = config.tls();
        return tls == null ? null : new GrpcTlsConfig(tls.identity(), tls.trust(), true);
    }

    static Parameters parameters(ClusterConfig config, Gate gate, ServerServiceDefinition ownCalls) {
        Parameters parameters = new Parameters();
        GrpcTlsConfig tls = tls(config);
        if (tls != null) {
            GrpcConfigKeys.TLS.setConf(parameters, tls);
        }
        GrpcConfigKeys.Server.setServicesCustomizer(
                parameters, (server, types) -> server.addService(ownCalls).intercept(gate));
        return parameters;
    }

    static RaftProperties properties(ClusterConfig config, Path folder) {
        RaftProperties properties = new RaftProperties();
        RaftServerConfigKeys.setStorageDir(properties, List.of(folder.toFile()));
        GrpcConfigKeys.Server.setHost(properties, config.listen().getHostString());
        GrpcConfigKeys.Server.setPort(properties, config.listen().getPort());
        RaftServerConfigKeys.Rpc.setTimeoutMin(properties, millis(ELECTION_MIN_MILLIS));
        RaftServerConfigKeys.Rpc.setTimeoutMax(properties, millis(ELECTION_MAX_MILLIS));
        // A node that was paused must come back, where Ratis would close it or keep it from leading.
        RaftServerConfigKeys.setCloseThreshold(properties, TimeDuration.valueOf(3_650, TimeUnit.DAYS));
        RaftServerConfigKeys.LeaderElection.setLeaderStepDownWaitTime(properties, millis(ELECTION_MAX_MILLIS));
        // Proposer never repeats a request, so nothing needs to be remembered.
        RaftServerConfigKeys.RetryCache.setExpiryTime(properties, millis(1_000));
        // A joiner votes once it is this close, and is given up once it has been silent for this long.
        RaftServerConfigKeys.setStagingCatchupGap(properties, 2 * SPARE_ENTRIES);
        RaftServerConfigKeys.setStagingTimeout(properties, millis(10_000));
        configureLog(properties, Math.min(MAX_SEGMENT_BYTES, config.logBytes() / 4));
        return properties;
    }

    private static void configureLog(RaftProperties properties, long segmentBytes) {
        RaftServerConfigKeys.Log.setSegmentSizeMax(properties, SizeInBytes.valueOf(segmentBytes));
        RaftServerConfigKeys.Log.setPreallocatedSize(
                properties, SizeInBytes.valueOf(Math.min(segmentBytes, PADDING_BYTES)));
        RaftServerConfigKeys.Log.setSegmentCacheNumMax(properties, 2);
        RaftServerConfigKeys.Log.setSegmentCacheSizeMax(properties, SizeInBytes.valueOf(2 * MAX_SEGMENT_BYTES));
        RaftServerConfigKeys.Log.setQueueByteLimit(properties, SizeInBytes.valueOf(4 * MAX_SEGMENT_BYTES));
        // Logging the commit index would double the syncs. After a restart, the leader says what it is.
        RaftServerConfigKeys.Log.setLogMetadataEnabled(properties, false);
        RaftServerConfigKeys.Log.setPurgeGap(properties, 1);
        RaftServerConfigKeys.Log.setPurgePreservationLogNum(properties, SPARE_ENTRIES);
        // Snapshots takes them by the log's size, and a follower fetches one when told that it needs it.
        RaftServerConfigKeys.Snapshot.setAutoTriggerEnabled(properties, false);
        RaftServerConfigKeys.Log.Appender.setInstallSnapshotEnabled(properties, false);
        RaftServerConfigKeys.Log.Appender.setWaitTimeMin(properties, TimeDuration.ZERO);
        RaftServerConfigKeys.Log.Appender.setRetryPolicy(properties, "10ms,5,300ms," + (Integer.MAX_VALUE - 5));
        GrpcConfigKeys.Server.setLeaderOutstandingAppendsMax(properties, 4);
    }

    private static TimeDuration millis(long count) {
        return TimeDuration.valueOf(count, TimeUnit.MILLISECONDS);
    }
}
