package dev.rowan.cluster;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.engine.View;
import dev.rowan.page.Backup;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.util.Enumeration;
import java.util.Iterator;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.ratis.protocol.RaftClientReply;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.server.protocol.TermIndex;
import org.jspecify.annotations.Nullable;

/**
 * A node's backup, fetched in parts by a peer that the log cannot bring up to date. It is made when asked for, so a
 * Raft snapshot costs a checkpoint and no second copy of the database.
 */
final class Backups {
    private static final int PART_BYTES = 1 << 20;
    private static final long PATIENCE_SECONDS = 60;

    /** A backup on its way here, and the entry that it was made after. */
    record Incoming(TermIndex entry, InputStream bytes) {}

    private final Map<Long, Outgoing> outgoing = new ConcurrentHashMap<>();

    /** Starts one. The view is closed when the backup has been read, or its reader has gone quiet. */
    byte[] offer(View view, TermIndex entry) {
        long id = ThreadLocalRandom.current().nextLong();
        Outgoing backup = new Outgoing(id, view);
        outgoing.put(id, backup);
        backup.closeIfIdle(-1);
        return new ByteWriter()
                .putLong(id)
                .putLong(entry.getTerm())
                .putLong(entry.getIndex())
                .toArray();
    }

    /** Empty after the last part. A backup cut short this way fails its receiver's check. */
    byte[] nextPart(byte[] id) {
        Outgoing backup = outgoing.get(new ByteReader(id).getLong());
        return backup == null ? new byte[0] : backup.next();
    }

    /** The only way to learn whether a node of the first release has data. It drops the backup after a minute. */
    static boolean isOffered(Wire wire, RaftPeer peer) {
        return wire.ask(peer, new byte[0])
                .handle((reply, failure) -> reply != null && reply.isSuccess())
                .join();
    }

    @SuppressWarnings("JdkObsolete") // It is what SequenceInputStream takes.
    static Incoming fetch(Wire wire, RaftPeer peer) {
        ByteReader offer = new ByteReader(ask(wire, peer, new byte[0]));
        byte[] id = offer.get(Long.BYTES);
        Iterator<byte[]> parts = Stream.generate(() -> ask(wire, peer, id))
                .takeWhile(part -> part.length > 0)
                .iterator();
        Enumeration<InputStream> streams = new Enumeration<>() {
            @Override
            public boolean hasMoreElements() {
                return parts.hasNext();
            }

            @Override
            public InputStream nextElement() {
                return new ByteArrayInputStream(parts.next());
            }
        };
        return new Incoming(TermIndex.valueOf(offer.getLong(), offer.getLong()), new SequenceInputStream(streams));
    }

    private static byte[] ask(Wire wire, RaftPeer peer, byte[] question) {
        RaftClientReply reply = wire.ask(peer, question).join();

        if (!reply.isSuccess()) {
            throw new CompletionException(reply.getException());
        }
        return reply.getMessage().getContent().toByteArray();
    }

    private final class Outgoing {
        private final long id;
        private final View view;
        private @Nullable Backup pages;
        private long parts;

        Outgoing(long id, View view) {
            this.id = id;
            this.view = view;
        }

        synchronized byte[] next() {
            ByteWriter part = new ByteWriter(PART_BYTES);
            boolean more = outgoing.containsKey(id);
            while (more && part.size() < PART_BYTES) {
                pages = pages == null ? new Backup(view.pages()) : pages;
                more = pages.writeNext(part);
            }
            parts++;
            if (!more) {
                close();
            }
            return part.toArray();
        }

        synchronized void closeIfIdle(long partsBefore) {
            long partsNow = parts;
            if (partsNow == partsBefore) {
                close();
            } else {
                CompletableFuture.delayedExecutor(PATIENCE_SECONDS, TimeUnit.SECONDS)
                        .execute(() -> closeIfIdle(partsNow));
            }
        }

        private void close() {
            if (outgoing.remove(id) != null) {
                view.close();
            }
        }
    }
}
