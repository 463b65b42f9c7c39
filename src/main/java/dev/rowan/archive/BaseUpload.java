package dev.rowan.archive;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.engine.Commit;
import dev.rowan.engine.View;
import dev.rowan.page.Backup;
import dev.rowan.table.Census;
import org.jspecify.annotations.Nullable;

/** A backup of one state, on its way to the archive a part at a time. One thread at a time. */
final class BaseUpload implements AutoCloseable {
    final Commit commit;

    /** The run's head when the state was pinned. */
    final Head head;

    final int attempt;

    private final View view;
    private final ByteWriter part = new ByteWriter();
    private @Nullable Backup backup;
    private boolean morePages = true;
    private int parts;

    /** Takes over the view. */
    BaseUpload(View view, Head head, int attempt) {
        this.view = view;
        this.commit = view.commit();
        this.head = head;
        this.attempt = attempt;
    }

    /** Sends a part, or the same again if that failed. Returns the base once there is none left. */
    @Nullable
    Base step(Archive archive, Run run, int partBytes) {
        backup = backup == null ? new Backup(view.stored(), Census.rebuildable(view.stored())) : backup;
        while (morePages && part.size() < partBytes) {
            morePages = backup.writeNext(part);
        }
        if (part.size() > 0) {
            archive.put(
                    run.partName(attempt, parts + 1),
                    out -> out.putVarint(part.size()).put(part.array(), 0, part.size()));
            part.clear();
            parts++;
        }
        return morePages ? null : new Base(commit, head.segments() + 1, attempt, parts);
    }

    @Override
    public void close() {
        view.close();
    }
}
