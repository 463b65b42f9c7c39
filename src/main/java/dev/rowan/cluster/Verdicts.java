package dev.rowan.cluster;

import dev.rowan.engine.Outcome;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * What became of this node's entry in flight, as its own log shows. An entry counts only in the term that it names, so
 * once a later term is reached without it, it can never be applied and is safe to send again. Thread-safe.
 */
final class Verdicts {
    /** What is known of an entry. */
    enum Kind {
        APPLIED,
        NEVER_APPLIED,
        /** Never applied, and no use to send again. */
        TURNED_AWAY,
        UNKNOWN
    }

    /** Only an applied entry has outcomes. */
    record Verdict(Kind kind, List<Outcome> outcomes) {
        static final Verdict NEVER = new Verdict(Kind.NEVER_APPLIED, List.of());
        static final Verdict TURNED_AWAY = new Verdict(Kind.TURNED_AWAY, List.of());
        static final Verdict UNKNOWN = new Verdict(Kind.UNKNOWN, List.of());
    }

    private record Awaited(UUID id, long term, CompletableFuture<Verdict> verdict) {}

    private @Nullable Awaited awaited;
    private long reachedTerm;

    /** Call before sending the entry. */
    synchronized CompletableFuture<Verdict> await(Entry entry) {
        Awaited next = new Awaited(entry.id(), entry.term(), new CompletableFuture<>());
        awaited = next;
        reached(reachedTerm);
        return next.verdict;
    }

    /** Everything before the term's first entry has been applied. */
    synchronized void reached(long term) {
        reachedTerm = Math.max(reachedTerm, term);
        if (awaited != null && awaited.term < reachedTerm) {
            awaited.verdict.complete(Verdict.NEVER);
        }
    }

    synchronized boolean isAwaited(UUID id) {
        return awaited != null && awaited.id.equals(id);
    }

    /** The outcomes are null if they are not known here. */
    synchronized void applied(UUID id, @Nullable List<Outcome> outcomes) {
        if (awaited != null && awaited.id.equals(id)) {
            awaited.verdict.complete(outcomes == null ? Verdict.UNKNOWN : new Verdict(Kind.APPLIED, outcomes));
        }
    }

    /** A backup has taken the place of entries that this node never saw. */
    synchronized void skipped() {
        if (awaited != null) {
            awaited.verdict.complete(Verdict.UNKNOWN);
        }
    }
}
