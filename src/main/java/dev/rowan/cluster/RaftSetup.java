package dev.rowan.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import org.apache.ratis.conf.Parameters;
import org.apache.ratis.conf.RaftProperties;
import org.apache.ratis.grpc.GrpcConfigKeys;
import org.apache.ratis.grpc.GrpcTlsConfig;
import org.apache.ratis.protocol.RaftGroup;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.server.RaftServerConfigKeys;
import org.apache.ratis.util.SizeInBytes;
import org.apache.ratis.util.TimeDuration;

/** Ratis's settings, where its defaults do not suit. */
final class RaftSetup {
    static final RaftGroupId GROUP = RaftGroupId.valueOf(UUID.nameUUIDFromBytes("rowan".getBytes(UTF_8)));

    /** Long enough to sit out a garbage collection, and short enough to have a new leader within two seconds. */
    private static final long ELECTION_MIN_MILLIS = 600;

    private static final long ELECTION_MAX_MILLIS = 1_200;
    private static final long MAX_SEGMENT_BYTES = 4 << 20;

    /** Kept behind a snapshot, so that a follower that is just behind does not need the whole database. */
    private static final long SPARE_ENTRIES = 32;

    private RaftSetup() {}

    static RaftGroup group(ClusterConfig config) {
        return RaftGroup.valueOf(
                GROUP,
                config.peers().entrySet().stream()
                        .map(peer -> RaftPeer.newBuilder()
                                .setId(peer.getKey())
                                .setAddress(peer.getValue())
                                .build())
                        .toList());
    }

    static Parameters parameters(ClusterConfig config) {
        Parameters parameters = new Parameters();
        ClusterConfig.Tls tls = config.tls();
        if (tls != null) {
            GrpcConfigKeys.TLS.setConf(parameters, new GrpcTlsConfig(tls.identity(), tls.trust(), true));
        }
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
        configureLog(properties, Math.min(MAX_SEGMENT_BYTES, config.logBytes() / 4));
        return properties;
    }

    private static void configureLog(RaftProperties properties, long segmentBytes) {
        RaftServerConfigKeys.Log.setSegmentSizeMax(properties, SizeInBytes.valueOf(segmentBytes));
        RaftServerConfigKeys.Log.setPreallocatedSize(properties, SizeInBytes.valueOf(segmentBytes));
        RaftServerConfigKeys.Log.setSegmentCacheNumMax(properties, 2);
        RaftServerConfigKeys.Log.setSegmentCacheSizeMax(properties, SizeInBytes.valueOf(2 * MAX_SEGMENT_BYTES));
        RaftServerConfigKeys.Log.setQueueByteLimit(properties, SizeInBytes.valueOf(4 * MAX_SEGMENT_BYTES));
        // Logging the commit index would double the syncs. After a restart, the leader says what it is.
        RaftServerConfigKeys.Log.setLogMetadataEnabled(properties, false);
        RaftServerConfigKeys.Log.setPurgeGap(properties, 1);
        RaftServerConfigKeys.Log.setPurgeUptoSnapshotIndex(properties, true);
        RaftServerConfigKeys.Log.setPurgePreservationLogNum(properties, SPARE_ENTRIES);
        // Machine asks for snapshots by the log's size, and a follower fetches one when told that it needs it.
        RaftServerConfigKeys.Snapshot.setAutoTriggerEnabled(properties, false);
        RaftServerConfigKeys.Snapshot.setCreationGap(properties, 1);
        RaftServerConfigKeys.Log.Appender.setInstallSnapshotEnabled(properties, false);
        RaftServerConfigKeys.Log.Appender.setWaitTimeMin(properties, TimeDuration.ZERO);
        RaftServerConfigKeys.Log.Appender.setRetryPolicy(properties, "10ms,5,300ms," + (Integer.MAX_VALUE - 5));
        GrpcConfigKeys.Server.setLeaderOutstandingAppendsMax(properties, 4);
    }

    private static TimeDuration millis(long count) {
        return TimeDuration.valueOf(count, TimeUnit.MILLISECONDS);
    }
}
