package dev.rowan.archive;

import dev.rowan.engine.Database;
import dev.rowan.engine.View;
import dev.rowan.page.Header;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What an {@link Archiver}'s two threads do, a round at a time: one sends commits, and the other bases and deletions. A
 * round that fails throws, and can be run again. In a cluster, followers watch the archive and keep what it lacks, so a
 * new leader goes on where the last one stopped.
 */
final class Shipper implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Shipper.class);

    private final Archive archive;
    private final Policy policy;
    private final Backlog backlog;
    private final Database database;
    private final LongSupplier clock;
    private final long writer;
    private final Expiry expiry;
    private volatile @Nullable Tenure tenure;

    /** The newest run at the last look, which found the archive to be this database's. */
    private volatile @Nullable Run known;

    Shipper(Archive archive, Policy policy, Backlog backlog, Database database, LongSupplier clock, long writer) {
        this.archive = archive;
        this.policy = policy;
        this.backlog = backlog;
        this.database = database;
        this.clock = clock;
        this.writer = writer;
        this.expiry = new Expiry(archive, policy);
    }

    /** Throws {@link Foreign} if the archive is not, or no longer, this server's to write. */
    void sendCommits(boolean stopping) {
        watch();
        Tenure current = tenure;
        if (current != null && isBroken(current)) {
            LOG.warn("Commits that the archive lacks could not be kept for it, so it gets a new base");
            resign();
        }
        current = tenure == null ? seekTenure() : tenure;
        if (current != null && current.sendSegments(backlog) && !stopping && !current.hasBaseToSend()) {
            renewBase(current);
        }
    }

    /** Returns whether there is more to do at once. */
    boolean doChores(boolean stopping) {
        Tenure current = tenure;
        if (current == null || (stopping && current.isRestorable())) {
            return false;
        }
        return current.sendBase(database) || (!stopping && expiry.step(current, clock.getAsLong()));
    }

    /** The time of the first commit that could not be restored, or 0 if there is none. */
    long behindSinceMicros() {
        Tenure current = tenure;
        return current != null && !current.isRestorable() ? current.run.sinceMicros() : backlog.oldestMicros();
    }

    boolean hasBeenAdmitted() {
        return known != null;
    }

    /** Whether this server has nothing left to send. */
    boolean isDone() {
        Tenure current = tenure;
        return current == null
                ? database.mayLag()
                : current.isRestorable() && current.head().tip().includes(backlog.latest());
    }

    /** Once it is done and writes have stopped, says until when the last state held. A cluster may go on without it. */
    void signOff() {
        Tenure current = tenure;
        if (current != null && !database.mayLag()) {
            current.update(head -> head.stopped(clock.getAsLong()));
        }
    }

    @Override
    public void close() {
        resign();
    }

    /** Ends the tenure if another run has begun, or this one's claim is gone. */
    private void watch() {
        Run last = known;
        if (last == null) {
            return;
        }
        Run next = archive.findRun(last.number() + 1);
        Run newest = next != null ? next : archive.findRun(last.number());
        if (last.equals(newest)) {
            return;
        }
        if (newest != null && newest.archive().equals(last.archive())) {
            requireNoRival(newest);
        }
        resign();
        known = null;
    }

    private void requireNoRival(Run run) {
        if (run.writer() != writer && !database.mayLag()) {
            throw new Foreign("this server has been superseded: another has taken over the archive " + archive
                    + ". Use that one, or restart this one with another archive");
        }
    }

    /** A first base is let finish, or an archive that is always slower than the writes would never get one. */
    private boolean isBroken(Tenure current) {
        return !backlog.reachesBackTo(current.head().tip()) && (current.isRestorable() || !current.canFinishBase());
    }

    private @Nullable Tenure seekTenure() {
        Run last = known;
        if (last != null && !database.leads()) {
            follow(last);
            return null;
        }
        Admission admission = new Admission(archive, backlog, writer);
        try (View view = database.read()) {
            // A node has no history before its cluster's first entry.
            if (!database.mayLag() || view.commit().sequence() > 0) {
                admission.requireOwner(view);
            }
        }
        if (database.mayLag()
                && (database.whyNotReady() != null || database.catchUp().join() != null)) {
            return null;
        }
        try (View view = database.read()) {
            if (view.formatVersion() < Header.FORMAT_VERSION) {
                throw new ArchiveException(
                        "archiving starts once the database is in format version " + Header.FORMAT_VERSION);
            }
            admission.requireCurrent(view);
            if (!database.leads()) {
                known = admission.newest();
                return null;
            }
            Admission.Entry entry = admission.next(view, clock.getAsLong());
            return claim(entry.run(), entry.head(), view);
        }
    }

    private void follow(Run run) {
        Head head = archive.find(run.headName(), Head::decode);
        try (View view = database.read()) {
            if (head != null && run.history().equals(view.history())) {
                backlog.release(head.tip());
            }
        }
    }

    private void renewBase(Tenure current) {
        Head head = current.head();
        try (View view = database.read()) {
            if (!policy.wantsBase(head, view.stored().header().fileBytes(), clock.getAsLong())) {
                return;
            }
            Run run = current.run;
            Tenure next = current;
            if (head.hasBase()) {
                long sinceMicros = Math.max(run.sinceMicros(), head.tip().micros());
                next = claim(
                        run.next(writer, run.history(), sinceMicros, head.tip(), run.number()),
                        head.restarted(head.tip()),
                        view);
            }
            if (next != null) {
                next.wantBase();
            }
        }
    }

    /** Null if another run got the number. One without a parent starts at the view, which it pins for itself. */
    private @Nullable Tenure claim(Run run, Head head, View view) {
        Run winner = archive.claim(run);
        requireNoRival(winner);
        resign();
        if (!winner.equals(run)) {
            known = null;
            return null;
        }
        Tenure begun = new Tenure(archive, policy, clock, run, head, run.parent() == Run.NONE ? view.pinAgain() : null);
        known = run;
        tenure = begun;
        backlog.release(run.start());
        return begun;
    }

    private void resign() {
        Tenure current = tenure;
        tenure = null;
        if (current != null) {
            current.close();
        }
    }
}
