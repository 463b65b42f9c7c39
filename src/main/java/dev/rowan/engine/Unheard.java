package dev.rowan.engine;

import java.util.ArrayList;
import java.util.List;

/** The commits of a group, which the {@link CommitListener} may hear of only once they are durable. Engine thread only. */
final class Unheard {
    private record Entry(Commit commit, Submission submission) {}

    private final CommitListener listener;
    private final List<Entry> entries = new ArrayList<>();

    Unheard(CommitListener listener) {
        this.listener = listener;
    }

    void add(long sequence, long micros, Submission submission) {
        if (!listener.equals(CommitListener.NONE)) {
            entries.add(new Entry(new Commit(sequence, micros), submission));
        }
    }

    void tell() {
        for (Entry entry : entries) {
            listener.committed(entry.commit, entry.submission.bytes(), entry.submission.workNanos);
        }
        entries.clear();
    }
}
